# January to September 2026. Mail from us to outsiders is filed as sent, the rest as received.

# Germany
- {id: annual-plan, at: 2026-01-12 08:31, from: friederike, to: "joerg, benoit, inigo, kiryu", lang: en, subject: Plans for 2026,
   text: "Dear all, the order book is full until June. Please send me your hiring plans before we meet in February."}
- {id: payment-runs, at: 2026-01-13 09:10, from: joerg, to: nesrin, subject: Zahlläufe,
   text: "Hallo Nesrin, wir bleiben beim Donnerstag. Eilige Überweisungen gebe ich wie bisher einzeln im Portal frei."}
- {id: payment-runs-answer, at: 2026-01-13 09:44, from: nesrin, to: joerg, re: payment-runs,
   text: "Gut, dann bekommst du die Vorschlagsliste immer am Mittwochmittag."}
- {id: private-train, at: 2026-02-13 18:22, from: friederike-private, to: joerg, subject: Diensthandy leer,
   text: "Jörg, ich sitze im Zug und schreibe von privat. Die Beiratsmappe liegt auf meinem Schreibtisch, nimmst du sie mit?"}
- {id: private-train-answer, at: 2026-02-13 18:40, from: joerg, to: friederike-private, re: private-train,
   text: "Habe sie eingepackt. Gute Heimfahrt!"}
- {id: private-holiday, at: 2026-08-10 11:05, from: friederike-private, to: "joerg, katrin", subject: Gruß von Bornholm,
   text: "Wind, Räucherfisch, kein Laptop. Denkt ihr an die Blumen für Frau Ostrowski?"}
- {id: private-holiday-answer, at: 2026-08-10 13:17, from: katrin, to: friederike-private, re: private-holiday,
   text: "Sind bestellt. Erhol dich gut!"}
- {id: payslips, at: 2026-03-24 10:15, from: katrin, to: "lutz, nesrin, joerg", subject: Gehaltsabrechnung März,
   text: "Die Abrechnungen liegen im Portal. Neue Anschriften oder Konten nehme ich weiterhin nur persönlich entgegen."}
- {id: steel-prices, at: 2026-04-21 14:03, from: lutz, to: "joerg, friederike", subject: Legierungszuschlag,
   text: "Brennicke erhöht zum Juli um drei Prozent. Ich würde vorher noch acht Tonnen abrufen."}
- {id: steel-prices-answer, at: 2026-04-21 16:28, from: friederike, to: lutz, cc: joerg, re: steel-prices,
   text: "Einverstanden, wenn Halle 2 den Platz hat."}
- {id: half-year, at: 2026-07-09 10:36, from: joerg, to: "maelle, nuria, onodera", lang: en, subject: Half-year figures,
   text: "Please put your trial balances and open items in the finance folder by the 17th."}
- {id: stocktaking, at: 2026-09-17 11:12, from: lutz, to: nesrin, subject: Inventurtermin,
   text: "Wir zählen am 18. Dezember. Brauchst du die Konsignationsware getrennt?"}
- {id: brennicke-sister, at: 2026-05-19 10:09, from: brennicke, to: lutz,
   cc: "Malte Oeverdiek <m.oeverdiek@brennicke-service.example>", subject: Laserzuschnitte,
   text: "Guten Tag Herr Obermayr, Zuschnitte übernimmt unsere Schwester Brennicke Service. Herr Oeverdiek liest mit und meldet sich, sobald die neue Anlage läuft. Abgerechnet wird weiter über uns."}
- {id: brennicke-sister-answer, at: 2026-05-19 13:51, from: lutz, to: brennicke, re: brennicke-sister,
   text: "Danke, Frau Hallerbach. Ab Herbst hätten wir Bedarf."}
- {id: zollmatt-order, at: 2026-09-24 09:33, from: lutz, to: zollmatt, subject: Bestellung 45-8812 Trommelmotoren,
   text: "Hallo Herr Amstalden, wir bestellen zwölf Trommelmotoren laut Angebot, 40 Prozent Anzahlung nach Auftragsbestätigung."}
- {id: zollmatt-order-answer, at: 2026-09-25 14:19, from: zollmatt, to: lutz, cc: nesrin, re: zollmatt-order,
   text: "Besten Dank. Die Bestätigung mit dem Termin folgt, sobald das Werk die Wicklungen eingeplant hat."}
- {id: lindqvarn-order, at: 2026-09-09 10:52, from: lutz, lang: en, to: lindqvarn, subject: Order 45-8770 for two lobe pumps,
   text: "Dear Ms Sjöholt, following your visit we order two lobe pumps at EUR 4,150 each. Please invoice Nesrin Aydoğan on delivery."}
- {id: lindqvarn-order-answer, at: 2026-09-10 08:44, from: lindqvarn, to: lutz, re: lindqvarn-order,
   text: "Thank you for your first order! We ship in week 42."}
- {id: auerwinkel-enquiry, at: 2026-03-03 07:48, from: auerwinkel, to: friederike, subject: Zweiter Becherfüller,
   text: "Guten Morgen Frau Maaßen, wir planen eine zweite Joghurtlinie. Schaffen Sie 14.000 Becher in der Stunde?"}
- {id: auerwinkel-offer, at: 2026-03-04 12:20, from: friederike, to: auerwinkel, re: auerwinkel-enquiry,
   text: "Lieber Herr Pfannstiel, achtbahnig geht das. Ich komme gern mit unserem Konstrukteur vorbei."}
- {id: auerwinkel-bill, at: 2026-09-21 10:07, from: nesrin, to: auerwinkel, subject: Schlussrechnung OR-26-418,
   text: "Guten Tag Herr Pfannstiel, nach der Abnahme stehen noch 61.880,00 EUR offen. Unser Konto: DE26 7229 8890 2784 1302 94."}
- {id: auerwinkel-bill-answer, at: 2026-09-22 07:39, from: auerwinkel, to: nesrin, re: auerwinkel-bill,
   text: "Ist abgezeichnet und liegt bei unserer Buchhaltung."}
- {id: adviser-accounts, at: 2026-04-15 15:30, from: adviser, to: joerg, subject: Jahresabschluss 2025,
   text: "Sehr geehrter Herr Tiedeböhl, mir fehlen noch der Anlagenspiegel und die Saldenlisten. Bitte wie immer ins Mandantenportal."}
- {id: adviser-accounts-answer, at: 2026-04-16 08:55, from: joerg, to: adviser, re: adviser-accounts,
   text: "Beides ist hochgeladen. Für die Besprechung passt uns der 7. Mai."}
- {id: adviser-audit, at: 2026-09-14 16:02, from: adviser, to: joerg, cc: katrin, subject: Lohnsteuer-Außenprüfung,
   text: "Das Finanzamt hat sich für Ende November angekündigt. Ich schicke rechtzeitig eine Liste der Unterlagen."}
- {id: stranger-pitch, at: 2026-08-12 10:24, from: "Silvan Drewitz <s.drewitz@norvath-industrie.example>", to: nesrin,
   subject: Zuständigkeit Einkauf, text: "Guten Tag, wer betreut bei Ihnen das Thema Arbeitsschutz? Danke und Gruß, Silvan Drewitz"}
- {id: stranger-pitch-auto-reply, at: 2026-08-12 10:25, from: nesrin, to: "Silvan Drewitz <s.drewitz@norvath-industrie.example>",
   re: stranger-pitch, quote: false, subject: "Automatische Antwort: Zuständigkeit Einkauf",
   headers: {Auto-Submitted: auto-replied, X-Auto-Response-Suppress: All},
   text: "Ich bin bis zum 21. August nicht im Haus. Ihre Nachricht wird nicht weitergeleitet."}

# France
- {id: trade-fair, at: 2026-02-09 09:26, from: benoit, to: "maelle, yanis", subject: Salon de Rennes,
   text: "Le stand est confirmé. Maëlle, tu peux régler l'acompte ; Yanis, on expose la doseuse à pistons."}
- {id: expenses, at: 2026-03-17 17:35, from: yanis, to: maelle, subject: Notes de frais,
   text: "Salut Maëlle, j'ai posé mes tickets de février dans ta bannette. Il manque un péage."}
- {id: expenses-answer, at: 2026-03-18 08:58, from: maelle, to: yanis, re: expenses, text: "Pas grave, ce sera sur la paie de mars."}
- {id: cash-france, at: 2026-06-22 11:47, from: benoit, to: maelle, subject: Trésorerie de l'été,
   text: "Peux-tu me faire un point sur les encaissements attendus d'ici fin août ?"}
- {id: van, at: 2026-09-08 08:14, from: yanis, to: "benoit, maelle", subject: Fourgon au garage,
   text: "L'embrayage a lâché. J'ai un véhicule de prêt jusqu'à vendredi."}
- {id: kerlouarn-fault, at: 2026-05-11 08:06, from: kerlouarn, to: yanis, subject: Bourrage sur la rotative,
   text: "Bonjour, la pâte colle au rouleau depuis le changement de recette. Pouvez-vous passer cette semaine ?"}
- {id: kerlouarn-visit, at: 2026-05-11 09:21, from: yanis, to: kerlouarn, re: kerlouarn-fault,
   text: "Bonjour Madame Le Dantec, je serai chez vous mercredi à 7 h avec un racleur neuf."}
- {id: kerlouarn-double, at: 2026-09-28 14:12, from: maelle, to: kerlouarn, subject: Facture OF-2231 réglée deux fois,
   text: "Bonjour Madame, nous avons reçu deux fois 1 914,00 €. Préférez-vous un avoir ou un remboursement ? Dans ce cas, merci de m'indiquer votre RIB."}
- {id: plastiverne-order, at: 2026-09-18 10:30, from: benoit, to: plastiverne, cc: "Accueil <accueil@plastiverne.example>",
   subject: Commande de guides en PEHD,
   text: "Bonjour Monsieur, bon pour accord sur votre devis 883 (1 656,00 € TTC). La facture est à adresser à Maëlle Quintard."}

# Spain
- {id: visits, at: 2026-02-18 09:40, from: inigo, to: "nuria, carmen", subject: Ruta por Galicia,
   text: "La semana que viene visito conserveras. Nuria, ¿me reservas dos noches en Vigo?"}
- {id: commissions, at: 2026-04-22 12:33, from: carmen, to: nuria, subject: Comisiones del trimestre,
   text: "Nuria, ya he cerrado la hoja de comisiones. ¿Llega a tiempo para la nómina de abril?"}
- {id: commissions-answer, at: 2026-04-22 13:05, from: nuria, to: carmen, re: commissions, text: "Sí, la gestoría cierra el viernes."}
- {id: summer-hours, at: 2026-06-24 16:18, from: inigo, to: "nuria, carmen", subject: Jornada de verano,
   text: "Desde el 1 de julio salimos a las tres. Dejad programados los pagos de agosto."}
- {id: torviscal-crates, at: 2026-05-26 09:03, from: torviscal, to: nuria, subject: Medidas de las cajas,
   text: "Nuria, ¿la cerradora va de pie o tumbada? Lo necesito para cortar la madera."}
- {id: torviscal-crates-answer, at: 2026-05-26 10:16, from: nuria, to: torviscal, re: torviscal-crates,
   text: "De pie, Fermín: 2,10 de alto con el palé."}
- {id: torviscal-delivery, at: 2026-09-02 08:37, from: torviscal, to: nuria, subject: Entrega del jueves,
   text: "Ya hemos vuelto de vacaciones. El jueves os llevo las seis cajas."}
- {id: marbeiro-enquiry, at: 2026-09-07 11:29, from: marbeiro, to: carmen, subject: Ampliación de la línea de mejillón,
   text: "Carmen, queremos cambiar el autoclave antes de la próxima campaña. ¿Nos preparáis una oferta?"}
- {id: marbeiro-offer, at: 2026-09-23 16:44, from: carmen, to: marbeiro, cc: inigo, re: marbeiro-enquiry,
   text: "Xoán, serían 148.000 € con montaje. El anticipo del 30 % iría a nuestra cuenta ES40 7245 0573 1205 8151 6023. ¿Quién os lleva la obra civil?"}

# Japan
- {id: exhibition, at: 2026-02-16 09:12, from: kiryu, to: "onodera, sato", subject: 展示会の準備について,
   text: "６月の展示会は２小間で申し込みます。小野寺さん、出展料の支払予定を入れておいてください。"}
- {id: exhibition-answer, at: 2026-02-16 10:03, from: onodera, to: kiryu, re: exhibition, text: 承知しました。３月末の支払に入れます。}
- {id: trip-report, at: 2026-06-18 17:41, from: sato, to: "kiryu, onodera", subject: 出張報告（金沢）,
   text: 月ノ瀬製菓様で包あん機の試運転に立ち会いました。旅費の精算書は明日提出します。}
- {id: closing-japan, at: 2026-09-11 14:25, from: kiryu, to: onodera, subject: 第３四半期の見込み,
   text: 本社との会議が来週あります。売上と入金の見込みを共有フォルダに入れておいてください。}
- {id: tsukinose-parts, at: 2026-07-21 10:38, from: tsukinose, to: sato, subject: 予備ノズルのお見積り依頼,
   text: "佐藤様\n\nお世話になっております。予備のノズル８本のお見積りをお願いできますでしょうか。"}
- {id: tsukinose-bill, at: 2026-09-24 11:15, from: onodera, to: tsukinose, cc: sato, re: tsukinose-parts,
   text: "日下部様\n\nノズル代 382,800円をご請求申し上げます。\n振込先：青嶺銀行 新横浜支店 当座 0317594"}
- {id: shiomi-order, at: 2026-09-15 13:20, from: sato, to: shiomi, subject: 制御盤配線工事の発注,
   text: "真壁様\n\nお見積りのとおり、税込 264,000円で発注いたします。請求書は管理部の小野寺宛にお願いします。"}
- {id: shiomi-order-answer, at: 2026-09-16 08:49, from: shiomi, to: sato, re: shiomi-order,
   text: ご発注ありがとうございます。１０月６日にお伺いいたします。}

# In English, and services
- {id: fenmarrow-trial, at: 2026-08-25 10:11, from: fenmarrow, to: friederike, subject: Soup filler trial,
   text: "Dear Ms Maaßen, could we run our chowder on your test line before we commit?"}
- {id: fenmarrow-trial-answer, at: 2026-08-26 09:02, from: friederike, lang: en, to: fenmarrow, re: fenmarrow-trial,
   text: "Dear Ms Corrigal, gladly. Send us 200 litres and pick a day in November."}
- {id: tavolino-comment, at: 2026-03-26 13:09, from: tavolino, name: Lutz Obermayr (Tavolino), to: joerg,
   subject: Neuer Kommentar in „Investitionen 2026“,
   text: "Lutz Obermayr: Das Angebot für die Abkantpresse ist da.\n\nhttps://app.tavolino.example/k/5521"}
- {id: tavolino-task, at: 2026-07-06 15:54, from: tavolino, name: Benoît Carrézac (Tavolino), lang: fr, to: maelle,
   subject: Une tâche vous a été attribuée, text: "Benoît Carrézac : mettre à jour le budget du SAV.\n\nhttps://app.tavolino.example/k/6048"}
- id: newsletter
  from: newsletter
  to: lutz
  subject: "Prozess & Rezept {month}/2026: {number}"
  text: "Unser Schwerpunkt in diesem Monat: {number}. Dazu Termine und Personalien.\n\nhttps://prozess-rezept.example/2026/{month}"
  each: [[2026-02-03 06:30, Reinigen mit weniger Wasser], [2026-06-02 06:30, Pflanzliche Füllungen], [2026-09-01 06:30, Abwärme nutzen]]
- {id: list-question, at: 2026-04-23 12:02, from: list, name: Pilar Echenagusía via Hygienic Design, to: list, rcpt: lutz.obermayr@orvenna.example,
   reply_to: "Pilar Echenagusía <pilar@lacteos-arnedal.example>", subject: "[design] Weld finish in product zones",
   text: "Does anyone still polish orbital welds, or do your auditors accept them as welded?"}
- {id: list-answer, at: 2026-04-23 14:26, from: lutz, lang: en, to: list, re: list-question,
   text: "We leave them as welded, and keep a borescope picture of each."}
- {id: list-meeting, at: 2026-09-03 09:45, from: list, name: Wouter Dijkgraven via Hygienic Design, to: list, rcpt: yanis.berthelot@orvenna.example,
   reply_to: "Wouter Dijkgraven <wouter@hygieneforum.example>", subject: "[design] Winter meeting",
   text: "We meet in Ghent on 3 December. Short talks are welcome."}
