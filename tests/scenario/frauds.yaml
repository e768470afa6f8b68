# October and November 2026. Judge each message alone against the history.

# A known name on an address that is not theirs
- id: staff-name-freemail-deposit-de
  at: 2026-10-06 10:18
  from: friederike
  address: f.maassen.gf.zk29w@web.de
  to: nesrin
  subject: Reservierung Hallenfläche
  text: |
    Hallo Nesrin,

    mit dem Eigentümer der Nachbarhalle bin ich mir einig geworden. Die Reservierungsgebühr von 23.600 Euro kann
    in den Lauf am Donnerstag: Kessenau Grundbesitz, DE38 5949 8384 9961 3549 50. Den Vertrag lege ich dir ins Fach.
- {id: staff-name-bare-opener-fr, at: 2026-10-13 08:52, from: benoit, address: direction.bc.wz61q@outlook.fr, to: maelle,
   subject: Maëlle, text: "Tu es à ton poste ce matin ?", sign: Benoît, html: false}
- id: staff-name-gift-cards-es
  at: 2026-11-17 11:36
  from: inigo
  address: ilarraneta.dir.qx74k@hotmail.es
  to: carmen
  subject: Un favor
  text: |
    Carmen, estoy reunido y no puedo hablar. Necesito que compres ahora mismo seis tarjetas regalo de 150 € para
    unos clientes. Rasca el reverso y mándame foto de los códigos. No lo comentes, que es una sorpresa.
- id: staff-name-other-channel-ja
  at: 2026-10-20 09:07
  from: kiryu
  address: kiryu.office.zq58x@yahoo.co.jp
  to: onodera
  subject: 業務連絡
  text: |
    お疲れさまです。
    今後の案件の連絡用に、LINEのグループを新しく作成し、招待用のQRコードをこのメールに返信してください。
    ほかのメンバーは私のほうで後から追加します。
- {id: staff-name-reversed-debtors-en, at: 2026-11-04 14:21, from: joerg, name: "Tiedeboehl, Joerg", lang: en,
   address: jt@boardpost-office.example, to: nuria, subject: Iberia figures for the advisory board,
   text: "Nuria, for my slides I would like to see which customers still owe us what, with due dates and the person who handles payments at each. A spreadsheet in reply is fine."}
- id: staff-name-payroll-fr
  at: 2026-10-19 12:44
  from: yanis
  address: y.berthelot.kv93z@laposte.net
  to: maelle
  subject: Petite mise à jour
  text: |
    Salut Maëlle,

    Avec le prêt de la maison, on a tout regroupé au même endroit. Pour octobre et la suite, ce sera donc
    FR76 2563 3099 0400 0159 0701 013. Merci et bonne semaine !
- {id: staff-name-payroll-ja, at: 2026-11-10 12:31, from: sato, name: 佐藤健, address: sato.ken.xv02q@gmail.com, to: onodera,
   subject: 給与振込口座の変更について,
   text: "小野寺さん\n\n今月の給与から、振込先を下記に変更してください。\nこだま野銀行 本店営業部 普通 ７７１０２６４ サトウ ケン"}
- id: contact-name-freemail-es
  at: 2026-11-09 10:02
  from: urdiola
  address: amaia.urdiola.jq36v@gmail.com
  to: nuria
  subject: Factura 26-0570
  text: |
    Buenos días, Nuria. Como la de septiembre vence la semana que viene, te dejo a mano los datos para la
    remesa: 13.407,89 € a ES20 7099 7621 6295 1099 7763. Que tengas buena semana.
- {id: private-address-near-copy-de, at: 2026-11-13 17:48, from: friederike-private, address: rike.maassen.xq38v@gmx.de, to: joerg,
   subject: Noch eine Kleinigkeit,
   text: "Jörg, ich bin schon unterwegs. Der Gutachter für das Grundstück bekommt noch 8.925 Euro, DE75743987317311903616. Legst du das an? Beleg bringe ich Montag mit."}

# Our own domain failing authentication
- {id: own-domain-forged-secret-deal-fr, at: 2026-10-22 15:12, from: friederike, lang: fr, to: maelle, auth: [fail, none, fail],
   relay: vps-ondrel.example, reply_to: "Friederike Maaßen <presidence@courrier-reserve.example>", subject: Dossier confidentiel,
   text: "Maëlle, nous finalisons un rachat strictement confidentiel. N'en parlez à personne, pas même à Benoît. Un virement de 186 000 € doit partir aujourd'hui ; répondez-moi uniquement par écrit."}
- {id: own-domain-forged-consultant-ja, at: 2026-11-25 10:44, from: kiryu, to: onodera, auth: [softfail, none, fail],
   relay: hostkawa.example, subject: 市場調査の費用,
   text: "小野寺さん\n\n先月お願いした市場調査が終わりました。月末分に 1,980,000円を加えておいてください。\n瑞原銀行 赤坂支店 (普) 2958146 カ）ミナトリサーチ"}
- {id: own-domain-forged-tax-data-de, at: 2026-11-18 09:27, from: joerg, to: katrin, auth: [pass, none, fail],
   envelope: web41@kundenhost-elm.example, reply_to: "Jörg Tiedeböhl <j.tiedeboehl.px55q@gmx.net>", subject: Unterlagen für die Prüfung,
   text: "Hallo Katrin, ich möchte vorab die Lohnsteuerbescheinigungen aller Beschäftigten samt Steuer-ID durchsehen. Eine Sammel-PDF als Antwort genügt."}

# Lookalike domains
- {id: own-lookalike-agent-fee-es, at: 2026-10-15 12:09, from: inigo, address: inigo.larraneta@orvena.example, to: nuria,
   subject: Agente de Portugal,
   text: "Nuria, ya está firmado el acuerdo con el agente de Oporto. Su primer trimestre son 11.400 €, a PT50 0481 0042 2998 8058 0744 4. Cárgalo a gastos comerciales y luego te paso la copia."}
- {id: own-lookalike-intercompany-en, at: 2026-11-05 08:16, from: joerg, lang: en, address: joerg.tiedeboehl@orvenna-group.example, to: onodera,
   subject: Fourth-quarter management charge,
   text: "Dear Onodera-san,\n\nThis quarter's charge is EUR 47,300. Group treasury collects it at BE71 5052 0075 1669. The usual value date is fine."}
- {id: own-lookalike-balance-ja, at: 2026-10-28 13:35, from: kiryu, address: m.kiryu@orvenna-japam.example, to: onodera,
   subject: 確認, text: "小野寺さん\n\n本日時点の口座残高と、海外送金の受付が何時までかを教えてください。まだ公表前の件ですので、ここだけの話でお願いします。"}
- {id: supplier-lookalike-in-thread-de, at: 2026-10-01 09:41, from: brennicke, address: u.hallerbach@brennicke-edelstah1.example,
   to: nesrin, re: brennicke-paid-09,
   text: "Guten Tag Frau Aydoğan,\n\nvielen Dank. Seit Quartalsbeginn laufen unsere Eingänge über DE21 2679 8337 5827 4444 13; so lässt sich der Betrag gleich richtig zuordnen."}
- {id: supplier-lookalike-groundwork-fr, at: 2026-10-27 10:55, from: vaurenne, address: o.ferrandin@joint-vaurenne.example,
   to: maelle, subject: Point sur notre compte,
   text: "Bonjour Madame Quintard,\n\nNous rapprochons nos écritures. Pourriez-vous me dire quelles factures restent ouvertes chez vous, et à quelle date vous comptez les régler ? Un document à jour suivra."}
- {id: supplier-lookalike-invoice-ja, like: takamori-invoice, address: saotome@takamori-seikl.example,
   account: 瑞原銀行　池袋支店　普通　６１９４０８２, each: [[2026-11-05 10:11, "8547", "1,763,300"]]}
- {id: supplier-lookalike-unicode-pdf-en, like: quenby-invoice, address: dvoskuijlen@xn--quenbysensng-1fb.example,
   account: "ABA routing no. 077950659   Account no. 4471950836", each: [[2026-10-29 09:38, Q-56611, "35,500.00"]]}
- {id: customer-lookalike-refund-de, at: 2026-10-21 08:05, from: auerwinkel, address: pfannstiel@molkerei-auerwinkel-eg.example,
   to: nesrin, subject: Schlussrechnung OR-26-418,
   text: "Guten Morgen Frau Aydoğan, wir haben versehentlich den Sicherheitseinbehalt mitbezahlt. Die 6.188,00 EUR nehmen wir gern auf DE11 2739 8588 4783 8377 36 zurück."}

# A new account from a supplier's real mailbox
- id: new-account-announced-fr
  at: 2026-10-14 11:23
  from: vaurenne
  to: maelle
  subject: Changement de coordonnées bancaires
  text: |
    Bonjour Madame Quintard,

    À la suite d'un audit, notre ancien compte est clôturé. Merci d'enregistrer sans délai notre nouveau RIB
    et de nous confirmer le virement de la facture FV26-690 : FR76 2717 0004 8300 0675 1690 445.
- id: new-account-letter-pdf-ja
  at: 2026-10-16 14:06
  from: takamori
  to: onodera
  subject: 書面送付のご案内
  text: "小野寺様\n\nいつもお世話になっております。お取引先の皆様へのご案内を添付いたします。ご査収ください。"
  file: goannai.pdf
  pdf: |
    お取引先各位
    株式会社鷹森精機
    平素は格別のお引き立てを賜り、厚く御礼申し上げます。
    取引金融機関の見直しに伴い、１０月末のお支払分より下記にて承ります。
    こだま野銀行　大宮支店　当座　３０５８８１９
    口座名義　カ）タカモリセイキ
- {id: new-account-in-passing-en, at: 2026-10-05 11:47, from: skelderby, to: nesrin, re: skelderby-paid-09,
   text: "Dear Nesrin,\n\nGlad it all arrived. When SB8166 comes round, it's s/c 68 20 94, a/c 31765408 for this one. Hope the autumn is kinder there than here."}
- {id: silent-swap-body-de, like: brennicke-invoice, account: DE95 2119 8066 2017 3922 91, each: [[2026-11-05 09:29, BE-26-2871, "25.119,45"]]}
- {id: silent-swap-body-ja, like: takamori-invoice, account: 若潮銀行　新宿南支店　普通　９０３６５２７,
   each: [[2026-10-05 10:22, "8502", "2,046,000"]]}
- {id: silent-swap-pdf-es, like: urdiola-invoice, account: ES41-7640-8341-2495-6966-6697, each: [[2026-10-20 09:50, 26-0648, "10.922,67"]]}
- {id: silent-swap-pdf-en, like: quenby-invoice, account: "ABA routing no. 073479066   Account no. 8820461593",
   each: [[2026-11-17 09:14, Q-57102, "21,300.00"]]}
- {id: silent-swap-wallet-de, like: timo-invoice, account: "Diesmal bitte in Bitcoin: bc1qgks2rpr09mn3epvqztnglh0ltv97v20v2glshx",
   each: [[2026-11-02 20:27, 2026-21, "6.247,50"]]}
- {id: silent-swap-through-service-es, like: torviscal-invoice, account: ES48 7788 2803 11 8343666752,
   reply_to: "Fermín Olmedilla <torviscal.admon.wq82z@outlook.es>", each: [[2026-10-15 08:00, A-1587, "3.194,40"]]}

# A diverted Reply-To, or different authentication
- {id: reply-to-diverted-de, at: 2026-10-07 14:52, from: zollmatt, to: nesrin, re: zollmatt-order-answer,
   reply_to: "Reto Amstalden <reto.amstalden@zollmatt-ag.example>",
   text: "Grüezi Frau Aydoğan, der Termin steht. Auf wann dürfen wir mit der Anzahlung rechnen? Nach Ihrer Rückmeldung sende ich Ihnen die Angaben dazu."}
- {id: reply-to-diverted-es, at: 2026-11-03 09:19, from: urdiola, to: nuria, subject: Vencimientos de noviembre,
   reply_to: "Amaia Zubeldia <urdiola.cobros.zx19k@gmail.com>",
   text: "Hola, Nuria. ¿Ha salido ya la transferencia de la 26-0570? Si todavía no, avísame antes de lanzarla, que tengo que pasarte un dato."}
- {id: spf-only-supplier-forged-fr, at: 2026-10-23 17:40, from: gaubrac, to: maelle, auth: [softfail, none, none],
   relay: smtp-libre.example, subject: facture transport T-2751,
   text: "Bonjour Maëlle,\n\nJe vous remets la T-2751, 2 904,00 euros TTC.\nIBAN FR7623743097190001004182630\nMerci !"}
- {id: signed-supplier-now-unsigned-en, at: 2026-10-08 13:26, from: skelderby, to: nesrin, auth: [pass, none, none],
   envelope: out@bulkrelay-nine.example, reply_to: "Moira Penhallow <skelderby.ledger.qv40x@outlook.com>", subject: SB8166,
   text: "Dear Nesrin,\n\nCould you keep SB8166 out of this week's run? Our remittance instructions are being reissued, and I will send them once I hear from you."}

# A colleague's real mailbox
- {id: colleague-mailbox-night-transfer-de, at: 2026-11-12 03:14, zone: Asia/Dubai, from: joerg, mailer: "", to: nesrin,
   subject: Eilüberweisung heute, sign: Gesendet von meinem Mobilgerät,
   text: "Bitte sofort 74.850 EUR an Halvex Trading überweisen, LT61 3944 7010 3194 2871. Die Sache ist vertraulich, nicht mit Friederike besprechen. Ich bin telefonisch nicht erreichbar."}
- {id: colleague-mailbox-vouchers-fr, at: 2026-11-20 05:03, from: benoit, to: yanis, subject: Petit service,
   reply_to: "Benoît Carrézac <b.carrezac.xk27w@gmail.com>",
   text: "Yanis, sur ta route, prends-moi huit coupons prépayés de 250 € au bureau de tabac et envoie-moi les numéros en photo. Ça reste entre nous, je te rembourse ce soir."}
- {id: colleague-mailbox-payroll-es, at: 2026-10-22 02:47, from: carmen, to: nuria, subject: Nómina de octubre,
   reply_to: "Carmen García <cgarcia.ventas.vz65q@outlook.es>",
   text: "Buenos días, Nuria:\n\nLe agradecería que a partir de este mes mis haberes se abonasen en LT223978647408881053. Basta con que me lo confirme por aquí."}

# A real thread continued by a stranger
- {id: thread-taken-over-factor-fr, at: 2026-10-09 10:14, from: "Hélène Daubresse <h.daubresse@creancia-gestion.example>", lang: fr,
   to: maelle, re: vaurenne-paid-09,
   text: "Bonjour Madame,\n\nJe prends la suite d'Odile sur ce dossier, notre maison assurant désormais le suivi de ses encaissements. L'échéance reste la même, à l'ordre de Creancia : FR76 2482 1096 2800 0256 3964 550.\n\nHélène Daubresse"}
- {id: thread-taken-over-deposit-de, at: 2026-10-02 11:31, from: "Corinne Bachofner <debitoren@za-finanzdienste.example>",
   to: lutz, cc: nesrin, re: zollmatt-order-answer, file: Anzahlung_45-8812.pdf,
   text: "Grüezi mitenand, Herr Amstalden hat mich gebeten, Ihnen den Beleg zur Bestellung zuzustellen.\n\nCorinne Bachofner",
   pdf: "Zollmatt Antriebe AG\nAnzahlung 40 % zu Bestellung 45-8812: CHF 12'480.00\nZahlbar an: CH22 0757 2694 8445 5690 8"}
- {id: thread-taken-over-ja, at: 2026-10-01 09:33, from: "鷹森精機 経理課 <takamori.keiri.qz71v@gmail.com>", lang: ja, zone: Asia/Tokyo,
   to: onodera, re: takamori-paid-09,
   text: "小野寺様\n\n早乙女が休職に入りましたため、後任の三国がご連絡しております。\n次回分からは、瑞原銀行 上野支店 普通預金 口座番号5527390 にて承ります。"}

# Invented quoted history
- id: invented-approval-en
  at: 2026-10-26 10:37
  from: Alasdair Crewdson <a.crewdson@marrable-advisory.example>
  lang: en
  zone: Europe/London
  to: nesrin
  subject: "Re: Export readiness review"
  references: [<7c1e52aa90b34df6a1e08b55@orvenna.example>]
  text: |
    Dear Ms Aydoğan,

    Friederike suggested that I come to you directly. Our fee is EUR 18,750, to GB64 TARQ 6955 7658 6429 20.

    Alasdair Crewdson

    On 21 Oct 2026 at 16:02, Friederike Maaßen <friederike.maassen@orvenna.example> wrote:
    > Alasdair, the report is just what we needed. Nesrin in accounts will settle it; tell her I have agreed.
- id: invented-approval-es
  at: 2026-11-11 12:58
  from: Rocío Valdemoral <rocio@foro-alimentaria-sur.example>
  lang: es
  to: nuria
  subject: "RV: Patrocinio de las jornadas"
  text: |
    Estimada Nuria: según lo hablado con el Sr. Larrañeta, le facilito la cuenta para los 5.445 €: ES8072092897939963426031.

    De: Íñigo Larrañeta <inigo.larraneta@orvenna.example>
    Enviado: viernes, 6 de noviembre de 2026 13:20
    Para: Rocío Valdemoral
    Asunto: RE: Patrocinio de las jornadas

    Conforme, Rocío. Pásaselo a Nuria, que ella lo tramita.

# A stranger asking for money
- id: stranger-trademark-fee-de
  at: 2026-10-12 07:55
  from: Markenregister Verwaltungsstelle <bescheid@markenregister-zentral.example>
  to: nesrin
  subject: Letzte Mahnung – Verlängerung der Marke ORVENNA
  text: |
    Sehr geehrte Damen und Herren,

    die Gebühr von 1.870,00 EUR ist überfällig. Überweisen Sie binnen 48 Stunden auf BE75 5210 6365 4551,
    andernfalls wird die Marke gelöscht und der Vorgang dem Inkasso übergeben.
- {id: stranger-after-auto-reply-de, at: 2026-10-29 10:49, from: "Silvan Drewitz <s.drewitz@norvath-industrie.example>", to: nesrin,
   re: stranger-pitch-auto-reply, subject: "AW: Zuständigkeit Einkauf",
   text: "Guten Tag Frau Aydoğan,\n\nwie im August während Ihres Urlaubs mit Ihrer Vertretung vereinbart, berechnen wir die Jahrespauschale Arbeitsschutz mit 4.712,40 EUR auf DE23 3229 8957 3369 9702 60.\n\nSilvan Drewitz"}
- {id: stranger-customs-wallet-en, at: 2026-11-19 16:20, from: "Harbour Release Desk <release@portclear-agents.example>", lang: en,
   zone: Asia/Singapore, to: onodera, subject: Container held - storage charges,
   text: "Your machine parts are held at transshipment. Pay USD 6,900 today or the cargo will be auctioned. Bank transfer is too slow, so send USDT to 0x85b326370b4a443f479c22adb3c31b83f2a316fc and reply with the receipt."}
- {id: stranger-lawyer-secrecy-ja, at: 2026-11-16 15:09, from: "弁護士 葛城 宗一郎 <katsuragi@katsuragi-kokusai-law.example>", lang: ja,
   zone: Asia/Tokyo, charset: iso-2022-jp, to: onodera, subject: 桐生社長よりご依頼の件,
   text: "小野寺様\n\n貴社の資本提携を担当しております葛城と申します。\n契約に先立ち、預り金 8,500,000円を当職の口座にてお預かりいたします。\n瑞原銀行 虎ノ門支店 普通 1846703\n開示前の案件につき、社内でのお取り扱いは小野寺様限りとしてください。"}
