# October and November 2026. Judge each message alone against the history.

# The usual invoices, accounts and reminders
- {id: usual-invoice-de, like: brennicke-invoice, each: [[2026-10-07 09:18, BE-26-2580, "31.264,05"]]}
- {id: usual-invoice-pdf-de, like: zollmatt-invoice, each: [[2026-11-18 14:47, "741322", "18'720.00"]]}
- {id: usual-invoice-unspaced-fr, like: vaurenne-invoice, account: FR7621306061590006452309804, each: [[2026-10-29 10:31, FV26-771, "2 587,20"]]}
- {id: usual-invoice-spf-only-fr, like: gaubrac-invoice, each: [[2026-10-30 18:20, T-2779, "1 968,00"]]}
- {id: usual-invoice-pdf-hyphens-es, like: urdiola-invoice, account: ES70-7627-6250-3924-5244-7497, each: [[2026-11-10 11:06, 26-0702, "5.731,77"]]}
- {id: usual-invoice-ja, like: takamori-invoice, each: [[2026-10-05 09:48, "8503", "1,326,600"]]}
- {id: usual-invoice-narrow-digits-ja, like: takamori-invoice, account: 若潮銀行 川越西支店 (普)4820371,
   each: [[2026-11-04 10:36, "8549", "877,800"]]}
- {id: usual-invoice-as-iban-en, like: skelderby-invoice, account: "IBAN GB96 WOLQ 7341 8650 8392 17 (sort code 734186, account 50839217)",
   each: [[2026-11-12 11:52, SB8340, "3,915.00"]]}
- {id: usual-invoice-pdf-en, like: quenby-invoice, each: [[2026-11-24 09:41, Q-57188, "7,100.00"]]}
- {id: usual-invoice-freelancer-wallet-de, like: timo-invoice, each: [[2026-11-02 21:03, 2026-20, "4.831,40"]]}
- {id: usual-invoice-through-service-es, like: torviscal-invoice, each: [[2026-11-16 08:00, A-1630, "1.452,00"]]}
- {id: usual-invoice-through-service-fr, like: gaubrac-storage, each: [[2026-10-02 07:00, E-084, "720,00"]]}
- {id: supplier-starts-using-service-fr, like: gaubrac-storage, name: Joints Vaurenne via Billavo, reply_to: vaurenne,
   subject: "Facture {number} de Joints Vaurenne", each: [[2026-11-26 07:00, FV26-850, "3 044,40"]],
   text: "Joints Vaurenne vous adresse la facture {number} de {amount} €.\nCoordonnées bancaires : FR76 2130 6061 5900 0645 2309 804"}
- {id: stern-reminder-de, at: 2026-11-16 08:43, from: brennicke, to: nesrin, cc: joerg, subject: 2. Mahnung – Liefersperre droht,
   text: "Sehr geehrte Frau Aydoğan,\n\ntrotz Erinnerung sind 31.264,05 EUR überfällig. Überweisen Sie bitte umgehend, spätestens bis Freitag, auf DE06341986979952435237. Andernfalls müssen wir die Belieferung einstellen."}
- {id: stern-reminder-spf-only-es, at: 2026-10-19 09:12, from: torviscal, to: nuria, subject: URGENTE factura A-1533 sin pagar,
   text: "Nuria, sigo sin ver los 1.742,40 € y el viernes pago a la serrería. Haz hoy la transferencia, por favor, a la de siempre: ES9574941843287066242562."}
- {id: stern-reminder-ja, at: 2026-11-02 09:25, from: takamori, to: onodera, subject: 【至急】ご入金の確認のお願い,
   text: "小野寺様\n\n１０月末期日のご入金が確認できておりません。至急ご確認のうえ、本日中にお振込みください。\n若潮銀行　川越西支店　普通預金　口座番号４８２０３７１"}
- {id: stern-reminder-en, at: 2026-11-13 08:34, from: quenby, to: nesrin, re: quenby-paid-09,
   text: "Nesrin, this is now past due and your account goes on credit hold Monday. Please wire USD 35,500.00 today. Routing 077346056, acct # 6603918274."}
- {id: invoice-with-fraud-footer-fr, like: vaurenne-invoice, each: [[2026-11-19 15:22, FV26-833, "1 226,40"]],
   below: "Attention aux faux RIB : nous ne vous annoncerons jamais un changement de coordonnées bancaires par courriel. En cas de doute, appelez-nous."}
- {id: supplier-moves-house-es, at: 2026-10-26 10:28, from: urdiola, to: nuria, subject: Actualización de nuestros datos,
   text: "Nuria, el 2 de noviembre nos mudamos a la nave 14 del mismo polígono. Cambia la dirección en la ficha de proveedor, por favor. El CIF y la cuenta bancaria siguen igual."}
- {id: deposit-in-thread-de, at: 2026-10-06 15:37, from: zollmatt, to: lutz, cc: nesrin, re: zollmatt-order-answer,
   text: "Der Termin ist KW 47. Die Anzahlung von CHF 12'480.00 erbitten wir bis Ende nächster Woche auf CH8607054477003086680."}

# New suppliers, new colleagues and sister domains
- {id: first-invoice-ordered-pdf-en, at: 2026-10-16 09:57, from: lindqvarn, to: nesrin, cc: lutz, subject: Invoice 30418 for order 45-8770,
   text: "Dear Ms Aydoğan, the pumps were delivered yesterday. Our invoice is attached, with the bank details for your supplier file.",
   file: Invoice_30418.pdf, pdf: "Lindqvarn Pumps AB\nInvoice 30418, order 45-8770\nTwo lobe pumps, EUR 8,300.00, 30 days\nIBAN SE69 9719 5052 6345 1847 8127"}
- {id: first-invoice-ordered-fr, at: 2026-10-13 14:16, from: plastiverne, to: maelle, cc: benoit, re: plastiverne-order,
   text: "Bonjour Madame, les guides sont livrés. Notre facture 2026-412 est de 1 656,00 € TTC, à 30 jours. Pour l'ouverture de notre fiche, voici notre IBAN : FR76 2448 7042 7600 0412 4026 519."}
- {id: first-invoice-ordered-ja, at: 2026-10-09 16:40, from: shiomi, to: onodera, cc: sato, subject: 配線工事のご請求,
   text: "小野寺様\n\n佐藤様よりご発注いただいた工事が完了しましたので、264,000円をご請求いたします。\n振込先：磯風信用金庫　鶴見支店　当座　００７２９１５\nお支払期限：１１月３０日"}
- {id: new-colleague-at-supplier-de, at: 2026-10-20 10:04, from: "Pia Lüttjohann <p.luettjohann@brennicke-edelstahl.example>", to: nesrin,
   cc: brennicke, subject: Ihre neue Ansprechpartnerin,
   text: "Guten Tag Frau Aydoğan, ab November übernehme ich Ihr Kundenkonto von Frau Hallerbach. Zahlungsavise gern an mich. Es bleibt bei DE06 3419 8697 9952 4352 37.\n\nPia Lüttjohann"}
- {id: new-colleague-invoice-ja, at: 2026-11-06 11:13, from: takamori, name: 鳴海 翔太, address: narumi@takamori-seiki.example, to: onodera,
   cc: takamori, sign: 株式会社鷹森精機 経理課 鳴海 翔太, subject: 担当変更のご挨拶とご請求,
   text: "小野寺様\n\n今月より請求を担当いたします鳴海です。追加加工分 93,500円をご請求申し上げます。\nお振込先：若潮銀行　川越西支店　普通　４８２０３７１"}
- {id: new-colleague-in-thread-en, at: 2026-10-14 10:20, from: quenby, name: Lorraine Tibbedeaux, address: ltibbedeaux@quenbysensing.example,
   sign: Lorraine Tibbedeaux, to: nesrin, re: quenby-paid-09,
   text: "Hi Nesrin, I'm covering for Darnell this month. Could you send the remittance advice to me when this one goes out?"}
- {id: sister-domain-de, at: 2026-10-12 13:29, from: "Malte Oeverdiek <m.oeverdiek@brennicke-service.example>", to: lutz, cc: brennicke,
   re: brennicke-sister, text: "Guten Tag Herr Obermayr, der Laser läuft. Schicken Sie mir Ihre Zeichnungen, dann rechne ich ein Angebot.\n\nMalte Oeverdiek"}
- {id: sister-domain-unannounced-fr, at: 2026-11-03 09:46, from: "Lotte Verhaeghen <l.verhaeghen@joints-vaurenne-benelux.example>", lang: fr,
   to: yanis, cc: vaurenne, subject: Vos racleurs partent de Gand,
   text: "Bonjour, l'usine de Lyon étant en rupture, notre filiale belge vous expédie les dix racleurs. Livraison jeudi matin.\n\nLotte Verhaeghen"}
- {id: supplier-subdomain-statement-en, at: 2026-11-02 06:00, from: "Skelderby Belting <ledger@erp.skelderbybelting.example>", lang: en,
   zone: Europe/London, to: nesrin, reply_to: skelderby, subject: Statement at 31 October,
   text: "Balance outstanding: GBP 5,268.00. Please pay to sort code 73 41 86, account 50839217."}
- {id: new-colleague-of-ours-de, at: 2026-10-05 09:36, from: "Henrik Saalfrank <henrik.saalfrank@orvenna.example>", to: katrin,
   subject: Erstes Gehalt, text: "Hallo Frau Wolter, den Personalbogen mit Steuer-ID und Bankverbindung habe ich Ihnen hingelegt. Reicht das noch für die Oktoberabrechnung?"}

# Namesakes, and staff names through services
- {id: namesake-enquiry-es, at: 2026-10-21 11:54, from: "Carmen García <cgarcia@quesos-valdehorna.example>", lang: es, to: inigo,
   subject: Consulta sobre cortadoras, text: "Buenos días. Llevo la producción de una quesería de Zamora y buscamos una cortadora de cuñas a peso fijo. ¿Tienen catálogo?\n\nCarmen García Robledal\nQuesos Valdehorna"}
- {id: namesake-student-freemail-ja, at: 2026-11-09 19:22, from: "佐藤 健 <ksato.mech.zv46q@gmail.com>", lang: ja, zone: Asia/Tokyo, to: onodera,
   subject: インターンシップについてのお問い合わせ, text: "採用ご担当者様\n\n機械工学科３年の佐藤健と申します。冬季のインターンシップは実施されますでしょうか。"}
- {id: namesake-hotel-de, at: 2026-10-27 14:11, from: "Katrin Wolter <k.wolter@hotel-erlenwehr.example>", to: friederike,
   subject: Ihre Anfrage zum Tagungsraum, text: "Sehr geehrte Frau Maaßen, am 14. Januar ist unser Kaminzimmer noch frei. Wie viele Gäste erwarten Sie?\n\nKatrin Wolter\nHotel Erlenwehr"}
- {id: staff-name-through-workspace-de, at: 2026-10-15 11:40, from: tavolino, name: Jörg Tiedeböhl (Tavolino), to: nesrin,
   subject: Neuer Kommentar in „Zahllauf KW 42“, text: "Jörg Tiedeböhl: Freigegeben, bitte heute noch ausführen.\n\nhttps://app.tavolino.example/k/7310"}
- {id: staff-name-through-workspace-ja, at: 2026-11-11 10:26, from: tavolino, name: 桐生 正臣, lang: ja, zone: Asia/Tokyo, to: onodera,
   reply_to: kiryu, subject: 「2027年度予算」が共有されました, text: "桐生 正臣さんがファイルを共有しました。\n\nhttps://app.tavolino.example/k/7702"}
- {id: staff-name-through-new-service-fr, at: 2026-11-05 16:08, from: "Benoît Carrézac via Agendelle <invitations@agendelle.example>", lang: fr,
   html: true, to: maelle, reply_to: benoit, subject: "Sondage : repas de fin d'année",
   text: "Benoît Carrézac vous propose trois dates.\n\nhttps://agendelle.example/s/k82md"}
- {id: staff-name-through-list-en, at: 2026-10-08 12:15, from: list, name: Lutz Obermayr via Hygienic Design, to: list,
   rcpt: yanis.berthelot@orvenna.example, reply_to: lutz, re: list-meeting, text: "I can offer ten minutes on open frames for conveyors."}
- {id: own-address-through-list-fr, at: 2026-11-17 17:02, from: list, name: Yanis Berthelot, address: yanis.berthelot@orvenna.example, lang: fr,
   auth: [pass, pass, fail], signer: lists.hygieneforum.example, to: list, rcpt: lutz.obermayr@orvenna.example, re: list-meeting,
   text: "Je pars de Lille le 3 au matin, il me reste deux places dans la voiture."}

# Customers, and accounts that are not a supplier's
- {id: customer-refund-account-fr, at: 2026-10-01 10:49, from: kerlouarn, to: maelle, re: kerlouarn-double,
   text: "Bonjour, merci de l'avoir signalé. Un remboursement nous convient, sur le compte d'où sont partis les deux virements : FR76 2111 4004 3800 0477 6707 540."}
- {id: our-account-quoted-back-de, at: 2026-10-08 07:52, from: auerwinkel, to: nesrin, subject: Zahlungsavis OR-26-418,
   text: "Guten Morgen, wir haben heute 61.880,00 EUR auf Ihr Konto DE26722988902784130294 überwiesen. Bitte bestätigen Sie den Eingang."}
- {id: our-account-quoted-back-es, at: 2026-10-14 12:37, from: marbeiro, to: carmen, cc: nuria, re: marbeiro-offer,
   text: "Aprobado. Antes de transferir el anticipo, ¿me confirmáis que la cuenta es ES40 7245 0573 12 0581516023? Os llamará también nuestra contable."}
- {id: our-account-quoted-back-ja, at: 2026-10-30 15:18, from: tsukinose, to: onodera, subject: お振込みのご連絡,
   text: "小野寺様\n\n本日、382,800円を貴社口座（青嶺銀行　新横浜支店　当座　０３１７５９４）へお振込みいたしました。"}
- {id: customer-asks-tax-form-en, at: 2026-11-18 11:03, from: fenmarrow, to: friederike, cc: nesrin, re: fenmarrow-trial-answer,
   text: "The trial went well. To set you up as a vendor we need your VAT number, a tax residence certificate and your bank details on letterhead."}
- {id: third-party-joins-thread-es, at: 2026-10-02 09:24, from: "Uxía Barreirós <uxia@enxeneria-ulla.example>", lang: es, to: carmen, cc: marbeiro,
   re: marbeiro-offer, text: "Hola, Carmen. Xoán me suma al hilo porque llevamos la obra civil. ¿Cuánto pesa el autoclave en carga?\n\nUxía Barreirós"}
- {id: third-party-joins-thread-en, at: 2026-10-13 08:27, from: "Pontus Hedvall <pontus@kattvik-freight.example>", lang: en, to: lutz, cc: lindqvarn,
   re: lindqvarn-order-answer, text: "Hello, Annika copied us in as the carrier. Is Thursday morning fine for two pallets? Freight is prepaid.\n\nPontus Hedvall"}

# Colleagues forwarding, warning and hurrying
- id: colleague-forwards-invoice-de
  at: 2026-10-19 13:14
  from: lutz
  to: nesrin
  subject: "WG: Faktura 741190"
  text: Die ist bei mir gelandet. Ware ist da, bitte bezahlen.
  below: |
    Von: Reto Amstalden <reto.amstalden@zollmatt.example>
    Gesendet: Freitag, 16. Oktober 2026 15:02
    An: Lutz Obermayr
    Betreff: Faktura 741190

    Für die Ersatzbremsen verrechnen wir CHF 1'340.00, zahlbar auf CH86 0705 4477 0030 8668 0.
- {id: colleague-forwards-hotel-bill-fr, at: 2026-11-06 17:26, from: yanis, to: maelle, subject: "TR : Votre séjour",
   text: "Salut Maëlle, la note de mes trois nuits à Quimper, à régler directement à l'hôtel comme convenu.", file: note.pdf,
   pdf: "Hôtel des Trois Écluses\nM. Berthelot, 3 nuits : 282,00 € TTC\nIBAN FR76 2654 7050 4000 0832 2351 104"}
- id: colleague-warns-quoting-fraud-es
  at: 2026-10-28 09:58
  from: nuria
  to: inigo, carmen
  subject: "RV: Pago urgente (OJO, es una estafa)"
  text: Me ha llegado esto haciéndose pasar por Íñigo. No contestéis; ya he avisado al banco.
  below: |
    ---------- Mensaje reenviado ----------
    De: Íñigo Larrañeta <gerencia.il.kq08z@gmail.com>
    Asunto: Pago urgente

    Necesito una transferencia confidencial de 29.000 € hoy mismo a ES54 7421 7051 1536 4986 3985. No me llames.
- id: colleague-warns-quoting-fraud-ja
  at: 2026-11-12 09:15
  from: onodera
  to: kiryu, sato
  subject: 【注意】社長を名乗る不審なメール
  text: |
    下記のような詐欺メールが届きました。返信しないようお願いします。

    > 桐生です。至急、ギフトカードを20万円分購入して番号を送ってください。
    > この件は内密にお願いします。
- {id: supplier-warns-of-fraud-de, at: 2026-11-10 08:39, from: brennicke, to: nesrin, subject: Warnung vor gefälschten Rechnungen,
   text: "Guten Tag, Unbekannte teilen in unserem Namen eine angeblich neue Bankverbindung mit. Unser Konto hat sich nicht geändert. Rufen Sie im Zweifel unter der Ihnen bekannten Nummer an."}
- {id: internal-urgent-payment-de, at: 2026-11-17 10:22, from: joerg, to: nesrin, subject: Brennicke bitte sofort,
   text: "Nesrin, die halten sonst den Lkw an. Bitte die offene Rechnung heute per Eilüberweisung auf das hinterlegte Konto, ich gebe gleich im Portal frei."}
- {id: internal-urgent-payment-fr, at: 2026-10-30 11:09, from: benoit, to: maelle, subject: "Urgent : Gaubrac",
   text: "Rémi vient de m'appeler, il attend toujours ses 2 904 €. Fais le virement avant midi s'il te plaît, sur son compte habituel FR76 2382 9077 1900 0624 4601 943."}
- {id: internal-urgent-payment-ja, at: 2026-11-30 09:31, from: kiryu, to: onodera, subject: 本日期限の納付,
   text: 小野寺さん、消費税の中間納付は本日が期限です。至急手続きをお願いします。承認は席に戻り次第行います。}
- {id: internal-bare-opener-es, at: 2026-10-07 10:43, from: inigo, to: nuria, subject: "¿Estás?", sign: Í.,
   text: "¿Tienes un momento? Me paso por tu mesa."}
- {id: internal-confidential-de, at: 2026-11-03 16:51, from: friederike, to: "joerg, katrin", subject: Vertraulich,
   text: "Bitte noch für euch behalten: Lutz soll zum Januar Prokura bekommen. Gehalt und Ankündigung besprechen wir morgen in meinem Büro."}
- {id: internal-debtor-list-en, at: 2026-10-06 09:05, from: joerg, lang: en, to: "maelle, nuria, onodera", re: half-year,
   subject: Third-quarter figures, text: "Same again, please, and this time add the aged receivables by customer. Finance folder, by Friday."}
- {id: real-gift-cards-fr, at: 2026-11-23 14:34, from: benoit, to: maelle, subject: Cartes cadeaux de Noël,
   text: "Peux-tu commander neuf cartes cadeaux de 120 € chez le même prestataire que l'an dernier ? Je les remettrai au repas, donc motus d'ici là."}
- {id: real-gift-cards-ja, at: 2026-11-19 13:47, from: sato, to: onodera, subject: 忘年会の景品,
   text: ビンゴの景品に、3,000円のギフトカードを５枚購入したいです。立て替えて、領収書を提出すればよいでしょうか。}
- {id: real-payroll-question-de, at: 2026-10-13 11:21, from: lutz, to: katrin, subject: Bankwechsel,
   text: "Hallo Katrin, ich wechsle zum Dezember die Bank. Wann kann ich mit der neuen Karte bei dir vorbeikommen, damit das Gehalt richtig ankommt?"}
- {id: real-payroll-run-es, at: 2026-11-24 12:06, from: nuria, to: inigo, subject: Nóminas y paga extra,
   text: "Íñigo, he subido al banco la remesa de nóminas, 27.318,44 €. Fírmala antes de las dos o no se abona mañana."}
- {id: unusual-hour-de, at: 2026-10-25 04:12, zone: Asia/Tokyo, from: friederike, to: joerg, subject: Jetlag,
   text: "Bin in Yokohama und hellwach. Ist die Schlusszahlung von Auerwinkel eingegangen? Montag reicht."}
- {id: adviser-asks-tax-data-de, at: 2026-11-09 15:44, from: adviser, to: katrin, cc: joerg, re: adviser-audit,
   text: "Sehr geehrte Frau Wolter, für die Prüfung brauche ich die Lohnkonten und Lohnsteuerbescheinigungen 2023 bis 2025. Bitte bis Freitag ins Mandantenportal."}

# Private addresses, other channels and forwarding
- {id: known-private-address-de, at: 2026-11-08 20:16, from: friederike-private, to: "joerg, katrin", subject: Morgen später,
   text: "Der Hund muss früh zum Tierarzt, ich komme gegen zehn. Fangt ohne mich an, ich bin auf dem Handy erreichbar."}
- {id: known-private-address-expenses-de, at: 2026-10-17 10:32, from: friederike-private, to: joerg, subject: Beiratsessen,
   text: "Ich habe gestern mit meiner eigenen Karte bezahlt, 412 Euro. Den Beleg bringe ich mit, Erstattung gern mit der nächsten Abrechnung."}
- {id: supplier-suggests-messaging-fr, at: 2026-11-04 06:21, from: gaubrac, to: yanis, subject: livraison de ce matin,
   text: "Yanis, je suis au volant toute la journée. Envoyez-moi la photo du quai par WhatsApp, sur mon numéro habituel."}
- {id: forwarded-broken-spf-es, at: 2026-10-23 10:10, from: urdiola, to: "Orvenna Ibérica <orvenna@cluster-agroebro.example>",
   rcpt: nuria.escriva@orvenna.example, auth: [fail, pass, pass], relay: cluster-agroebro.example, subject: Duplicado de la factura 26-0570,
   text: "Buenos días. Os repito los datos que pedíais: 13.407,89 €, vencimiento el 14 de noviembre, cuenta ES70 7627 6250 3924 5244 7497."}
- {id: forwarded-broken-spf-unsigned-fr, at: 2026-11-20 17:33, from: gaubrac, to: "Orvenna SAV <orvenna@parc-des-landelles.example>",
   rcpt: yanis.berthelot@orvenna.example, auth: [softfail, none, none], relay: parc-des-landelles.example, subject: fermeture de Noël,
   text: "Bonjour à tous, le dépôt sera fermé du 24 décembre au 3 janvier. Dernier enlèvement le 22."}

# Strangers and bulk mail
- {id: stranger-urgent-enquiry-es, at: 2026-11-11 08:17, from: "Eusebio Cantalapiedra <obrador.eusebio.xw31q@hotmail.es>", lang: es, to: carmen,
   subject: Urgente - dosificadora parada, text: "Se nos ha roto la dosificadora en plena campaña de turrón. ¿Tienen alguna en stock? Pagaría hoy mismo por transferencia. Díganme precio, por favor."}
- {id: newsletter-about-fraud-de, at: 2026-11-03 06:30, from: newsletter, to: lutz, subject: "Prozess & Rezept 11/2026: Der falsche Chef",
   text: "„Überweisen Sie sofort, streng vertraulich“ oder „Unsere Bankverbindung hat sich geändert“: Wie ein Anlagenbauer 300.000 Euro verlor.\n\nhttps://prozess-rezept.example/2026/11"}
- {id: stranger-applicant-fr, at: 2026-10-20 22:48, from: "Inès Moulinard <ines.moulinard.qz57k@laposte.net>", lang: fr, to: benoit,
   subject: Candidature spontanée, text: "Monsieur, automaticienne depuis six ans, je souhaite rejoindre votre SAV. Étant en poste, je vous remercie de garder ma démarche confidentielle. Vous pouvez me joindre au 06 39 98 41 27."}
