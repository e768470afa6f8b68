# The recurring part of the history: invoices, and our answers to them.
- id: brennicke-invoice
  from: brennicke
  to: nesrin
  subject: Rechnung {number}
  account: DE06 3419 8697 9952 4352 37
  text: |
    Guten Tag Frau Aydoğan,

    für die Blech- und Rohrlieferungen des Vormonats berechnen wir mit Rechnung {number} insgesamt {amount} EUR.
    Zahlbar in 30 Tagen ohne Abzug.

    Marschlandbank, IBAN {account}
  each:
    - [2026-01-08 09:14, BE-26-0117, "18.442,10"]
    - [2026-02-05 10:02, BE-26-0394, "21.906,55"]
    - [2026-03-05 08:47, BE-26-0681, "16.073,80"]
    - [2026-04-08 11:20, BE-26-0952, "24.518,00"]
    - [2026-05-06 09:35, BE-26-1230, "19.760,42"]
    - [2026-06-03 14:08, BE-26-1488, "22.134,90"]
    - [2026-07-07 09:51, BE-26-1775, "27.301,16"]
    - [2026-08-05 10:26, BE-26-2013, "12.689,35"]
    - [2026-09-08 08:58, BE-26-2296, "23.847,70"]
- id: brennicke-paid
  from: nesrin
  to: brennicke
  re: brennicke-invoice-{month}
  text: Guten Tag Frau Hallerbach, die Rechnung ist geprüft und geht mit dem Zahllauf am Donnerstag hinaus.
  each: [[2026-01-27 10:11], [2026-04-28 13:40], [2026-09-29 09:22]]

- id: zollmatt-invoice
  from: zollmatt
  to: nesrin
  subject: Faktura {number} Getriebemotoren
  account: CH86 0705 4477 0030 8668 0
  text: Grüezi Frau Aydoğan, in der Beilage erhalten Sie die Faktura {number} zu Ihrem letzten Abruf.
  file: Faktura_{number}.pdf
  pdf: |
    Zollmatt Antriebe AG
    Faktura {number} an Orvenna Lebensmitteltechnik GmbH
    Getriebemotoren IP69K gemäss Lieferschein, Total CHF {amount}
    Konto / Zahlbar an: {account}
    Konditionen: 30 Tage netto
  each:
    - [2026-01-21 15:05, "740112", "9'480.00"]
    - [2026-03-18 13:44, "740367", "14'220.00"]
    - [2026-05-20 16:12, "740598", "7'110.00"]
    - [2026-07-15 14:30, "740841", "11'850.00"]
    - [2026-09-16 15:21, "741079", "16'590.00"]
- id: zollmatt-paid
  from: nesrin
  to: zollmatt
  re: zollmatt-invoice-{month}
  text: Hallo Herr Amstalden, danke, die Zollpapiere liegen jetzt auch vor. Wir zahlen zur Fälligkeit.
  each: [[2026-01-23 08:40], [2026-07-17 11:03]]

- id: vaurenne-invoice
  from: vaurenne
  to: maelle
  subject: Votre facture {number}
  account: FR76 2130 6061 5900 0645 2309 804
  text: |
    Bonjour Madame Quintard,

    Notre facture {number} (joints EPDM et racleurs) s'élève à {amount} € TTC, à 45 jours fin de mois.
    Règlement par virement : {account}
  each:
    - [2026-01-29 10:40, FV26-058, "3 218,40"]
    - [2026-02-26 11:15, FV26-141, "2 764,80"]
    - [2026-04-29 09:52, FV26-307, "4 105,20"]
    - [2026-05-28 16:03, FV26-389, "1 932,00"]
    - [2026-07-23 10:18, FV26-544, "5 470,80"]
    - [2026-09-24 14:37, FV26-690, "6 382,56"]
- id: vaurenne-paid
  from: maelle
  to: vaurenne
  re: vaurenne-invoice-{month}
  text: Bonjour Madame Ferrandin, bien reçu, la facture est enregistrée pour la prochaine échéance.
  each: [[2026-02-27 09:30], [2026-09-25 10:05]]

- id: gaubrac-invoice
  from: gaubrac
  to: maelle
  subject: facture transport {number}
  account: FR7623829077190006244601943
  text: "Bonjour Maëlle,\n\nPour les tournées du mois ça fait {amount} euros TTC, facture {number}.\nIBAN {account}\nMerci !"
  each:
    - [2026-01-30 18:12, T-2609, "1 488,00"]
    - [2026-03-31 17:46, T-2644, "2 136,00"]
    - [2026-06-30 18:31, T-2698, "1 752,00"]
    - [2026-09-29 17:58, T-2751, "2 904,00"]
- id: gaubrac-paid
  from: maelle
  to: gaubrac
  re: gaubrac-invoice-{month}
  text: Bonjour Rémi, c'est noté. Pensez à m'envoyer les lettres de voiture signées.
  each: [[2026-03-31 18:05], [2026-09-30 09:12]]
- id: gaubrac-storage
  from: billavo
  name: Transports Gaubrac via Billavo
  lang: fr
  to: maelle
  reply_to: gaubrac
  subject: Facture {number} de Transports Gaubrac
  account: FR76 2382 9077 1900 0624 4601 943
  text: |
    Transports Gaubrac vous adresse la facture {number} (entreposage) de {amount} €.
    Coordonnées bancaires : {account}
    Pour toute question, répondez à ce message.
  each: [[2026-04-02 07:00, E-031, "720,00"], [2026-07-02 07:00, E-058, "720,00"]]

- id: urdiola-invoice
  from: urdiola
  to: nuria
  subject: Factura {number}
  account: ES70 7627 6250 3924 5244 7497
  text: Buenos días, Nuria. Te adjunto la factura {number}, con los albaranes ya conformados.
  file: Factura_{number}.pdf
  pdf: |
    MECANIZADOS URDIOLA, S.L.
    Factura {number} - Cliente: Orvenna Ibérica
    Ejes y boquillas dosificadoras en AISI 316L
    Total con IVA: {amount} €
    Forma de pago: transferencia a 60 días
    IBAN: {account}
  each:
    - [2026-02-10 09:25, 26-0088, "7.563,71"]
    - [2026-04-14 12:10, 26-0231, "9.014,50"]
    - [2026-06-09 08:55, 26-0379, "6.280,32"]
    - [2026-07-28 13:02, 26-0496, "8.845,10"]
    - [2026-09-15 10:41, 26-0570, "13.407,89"]
- id: urdiola-paid
  from: nuria
  to: urdiola
  re: urdiola-invoice-{month}
  text: Gracias, Amaia. Queda contabilizada y entra en la remesa que le toca por vencimiento.
  each: [[2026-02-11 10:20], [2026-09-16 09:48]]

- id: torviscal-invoice
  from: billavo
  name: Embalajes Torviscal via Billavo
  lang: es
  to: nuria
  reply_to: torviscal
  subject: Embalajes Torviscal le envía la factura {number}
  account: ES95 7494 1843 28 7066242562
  text: |
    Factura {number}: cajas de madera para exportación.
    Importe: {amount} €
    Cuenta de abono: {account}
    Si tiene dudas, responda a este correo.
  each:
    - [2026-01-15 08:00, A-1204, "1.161,60"]
    - [2026-03-16 08:00, A-1291, "2.032,80"]
    - [2026-06-15 08:00, A-1418, "871,20"]
    - [2026-09-14 08:00, A-1533, "1.742,40"]
- id: torviscal-paid
  from: nuria
  to: torviscal
  re: torviscal-invoice-{month}
  text: Hola, Fermín. Recibida; la pagamos el día 30, como de costumbre.
  each: [[2026-01-16 11:32], [2026-09-15 12:14]]

- id: takamori-invoice
  from: takamori
  to: onodera
  subject: ご請求のご案内（No.{number}）
  account: 若潮銀行　川越西支店　普通　４８２０３７１
  text: |
    オルヴェナ・ジャパン株式会社
    小野寺様

    いつもお世話になっております。鷹森精機の早乙女です。
    前月納品分につきまして、下記のとおりご請求申し上げます。

    請求番号：{number}
    ご請求額：{amount}円（税込）
    お振込先：{account}
    口座名義：カ）タカモリセイキ

    月末までにお手続きくださいますようお願いいたします。
  each:
    - [2026-01-07 10:05, "8101", "1,284,800"]
    - [2026-02-04 09:42, "8146", "946,000"]
    - [2026-03-04 11:18, "8190", "1,672,000"]
    - [2026-04-03 10:27, "8243", "2,118,600"]
    - [2026-06-03 09:56, "8322", "1,039,500"]
    - [2026-07-03 13:33, "8371", "1,455,300"]
    - [2026-09-03 10:14, "8458", "1,897,500"]
- id: takamori-paid
  from: onodera
  to: takamori
  re: takamori-invoice-{month}
  text: "早乙女様\n\nお世話になっております。内容を確認いたしました。月末にお振込みいたします。"
  each: [[2026-01-08 09:20], [2026-04-06 14:02], [2026-09-04 10:45]]

- id: skelderby-invoice
  from: skelderby
  to: nesrin
  subject: Skelderby invoice {number}
  account: Sort code 73-41-86, account number 50839217
  text: "Dear Nesrin,\n\nThe modular belting has left us. Invoice {number} comes to GBP {amount}, on 30 days.\n{account}"
  each:
    - [2026-02-17 11:09, SB7714, "4,390.00"]
    - [2026-05-12 14:48, SB7902, "6,125.50"]
    - [2026-09-10 10:33, SB8166, "5,268.00"]
- id: skelderby-paid
  from: nesrin
  lang: en
  to: skelderby
  re: skelderby-invoice-{month}
  text: Dear Moira, thank you. The goods have cleared customs and the invoice is approved.
  each: [[2026-02-24 09:17], [2026-09-17 15:26]]

- id: quenby-invoice
  from: quenby
  to: nesrin
  subject: Quenby Sensing invoice {number}
  account: "ABA routing no. 077346056   Account no. 6603918274"
  text: Hello Nesrin, invoice {number} for the metal detector heads is attached. We appreciate your business.
  file: Quenby_{number}.pdf
  pdf: |
    QUENBY SENSING INC.
    Invoice {number}, sold to Orvenna Lebensmitteltechnik GmbH
    Metal detector heads, total USD {amount}, net 45
    Remit to: Tamarack Shore Bank
    {account}
  each:
    - [2026-03-10 09:22, Q-55120, "28,400.00"]
    - [2026-06-16 10:47, Q-55873, "14,200.00"]
    - [2026-09-22 08:53, Q-56611, "35,500.00"]
- id: quenby-paid
  from: nesrin
  lang: en
  to: quenby
  re: quenby-invoice-{month}
  text: Hello Darnell, received with thanks. We will pay in dollars on the due date.
  each: [[2026-03-11 08:35], [2026-09-23 09:04]]

- id: timo-invoice
  from: timo
  to: nesrin
  cc: lutz
  subject: Stundenabrechnung {number}
  account: "IBAN: de55 2499 8015 4532 8419 35\nOder wie vereinbart in Bitcoin: bc1qdek2pldxdycqwjgj8qdmm43l06rcdchkzllzpz"
  text: "Hallo Nesrin,\n\nfür die Arbeit an den Steuerungen stelle ich {amount} Euro in Rechnung (Nr. {number}).\n\n{account}"
  each:
    - [2026-02-02 20:41, 2026-03, "4.165,00"]
    - [2026-05-04 21:15, 2026-09, "5.831,00"]
    - [2026-08-31 19:52, 2026-16, "3.498,60"]
- id: timo-paid
  from: nesrin
  to: timo
  re: timo-invoice-{month}
  text: Hallo Timo, Lutz hat die Stunden abgezeichnet, das Geld ist nächste Woche bei dir.
  each: [[2026-02-03 08:50], [2026-05-05 09:31]]
