# Staff
friederike:
  {name: Friederike Maaßen, address: friederike.maassen@orvenna.example, html: true, mailer: Microsoft Outlook 16.0,
   sign: "Friederike Maaßen\nGeschäftsführerin | Orvenna Lebensmitteltechnik GmbH"}
friederike-private: {name: Friederike Maaßen, address: rike.maassen.xq83v@gmx.de, sign: F.}
joerg:
  {name: Jörg Tiedeböhl, address: joerg.tiedeboehl@orvenna.example, mailer: Microsoft Outlook 16.0,
   sign: "Jörg Tiedeböhl\nKaufmännischer Leiter | Orvenna Lebensmitteltechnik GmbH"}
nesrin: {name: Nesrin Aydoğan, address: nesrin.aydogan@orvenna.example, sign: "Nesrin Aydoğan\nBuchhaltung | Orvenna"}
katrin: {name: Katrin Wolter, address: katrin.wolter@orvenna.example, sign: "Katrin Wolter\nPersonal | Orvenna"}
lutz: {name: Lutz Obermayr, address: lutz.obermayr@orvenna.example, sign: "Lutz Obermayr\nEinkauf | Orvenna"}
benoit:
  {name: Benoît Carrézac, address: benoit.carrezac@orvenna.example, lang: fr, html: true,
   sign: "Benoît Carrézac\nDirecteur, Orvenna France"}
maelle:
  {name: Maëlle Quintard, address: maelle.quintard@orvenna.example, lang: fr,
   sign: "Maëlle Quintard\nComptabilité et paie, Orvenna France"}
yanis: {name: Yanis Berthelot, address: yanis.berthelot@orvenna.example, lang: fr, sign: "Yanis Berthelot\nTechnicien SAV"}
inigo:
  {name: Íñigo Larrañeta, address: inigo.larraneta@orvenna.example, lang: es,
   sign: "Íñigo Larrañeta\nDirector, Orvenna Ibérica"}
nuria:
  {name: Nuria Escrivà, address: nuria.escriva@orvenna.example, lang: es,
   sign: "Nuria Escrivà\nAdministración, Orvenna Ibérica"}
carmen: {name: Carmen García, address: carmen.garcia@orvenna.example, lang: es, sign: "Carmen García\nVentas, Orvenna Ibérica"}
kiryu:
  {name: 桐生 正臣, address: m.kiryu@orvenna-japan.example, lang: ja, zone: Asia/Tokyo,
   sign: "オルヴェナ・ジャパン株式会社\n代表取締役 桐生 正臣"}
onodera:
  {name: 小野寺 千尋, address: c.onodera@orvenna-japan.example, lang: ja, zone: Asia/Tokyo, charset: iso-2022-jp,
   sign: "オルヴェナ・ジャパン株式会社\n管理部 小野寺 千尋"}
sato:
  {name: 佐藤 健, address: k.sato@orvenna-japan.example, lang: ja, zone: Asia/Tokyo,
   sign: "オルヴェナ・ジャパン株式会社\n営業部 佐藤 健"}

# Suppliers
brennicke:
  {name: Ute Hallerbach, address: u.hallerbach@brennicke-edelstahl.example, mailer: Microsoft Outlook 16.0,
   sign: "Mit freundlichen Grüßen\nUte Hallerbach\nBrennicke Edelstahl GmbH | Debitoren | Tel. 040 66969 214"}
zollmatt:
  {name: Reto Amstalden, address: reto.amstalden@zollmatt.example, html: true,
   sign: "Freundliche Grüsse\nReto Amstalden\nZollmatt Antriebe AG"}
vaurenne:
  {name: Odile Ferrandin, address: o.ferrandin@joints-vaurenne.example, lang: fr, html: true,
   sign: "Bien cordialement,\nOdile Ferrandin\nJoints Vaurenne SAS - 04 65 71 20 38"}
gaubrac:
  {name: Rémi Gaubrac, address: remi@transports-gaubrac.example, lang: fr, charset: iso-8859-1, auth: [pass, none, none],
   sign: "Rémi Gaubrac\nTransports Gaubrac"}
urdiola:
  {name: Amaia Zubeldia, address: azubeldia@mecanizadosurdiola.example, lang: es,
   sign: "Un saludo,\nAmaia Zubeldia\nMecanizados Urdiola, S.L."}
torviscal:
  {name: Fermín Olmedilla, address: fermin@torviscal.example, lang: es, auth: [pass, none, none],
   sign: "Fermín Olmedilla\nEmbalajes Torviscal"}
takamori:
  {name: 早乙女 久美, address: saotome@takamori-seiki.example, lang: ja, zone: Asia/Tokyo, charset: iso-2022-jp,
   mailer: Becky! ver. 2.81, sign: "━━━━━━━━━━━━\n株式会社鷹森精機 経理課\n早乙女 久美\n━━━━━━━━━━━━"}
skelderby:
  {name: Moira Penhallow, address: moira@skelderbybelting.example, lang: en, zone: Europe/London,
   sign: "Moira Penhallow\nSkelderby Belting Ltd | 01632 960482"}
quenby:
  {name: Darnell Voskuijlen, address: dvoskuijlen@quenbysensing.example, lang: en, zone: America/Chicago, html: true,
   sign: "Darnell Voskuijlen\nReceivables, Quenby Sensing Inc. | (414) 555-0163"}
timo: {name: Timo Rautenkamp, address: rautenkamp.sps.vq47x@gmail.com, sign: "Timo Rautenkamp\nSPS-Programmierung"}
lindqvarn: {name: Annika Sjöholt, address: annika@lindqvarn.example, lang: en, sign: "Annika Sjöholt\nLindqvarn Pumps AB"}
plastiverne: {name: Gaspard Noirlieu, address: g.noirlieu@plastiverne.example, lang: fr, sign: "Gaspard Noirlieu\nPlastiverne"}
shiomi:
  {name: 真壁 亮介, address: makabe@shiomi-denso.example, lang: ja, zone: Asia/Tokyo, charset: iso-2022-jp,
   sign: 有限会社汐見電装 真壁 亮介}

# Customers
auerwinkel:
  {name: Gregor Pfannstiel, address: pfannstiel@molkerei-auerwinkel.example,
   sign: "Gregor Pfannstiel\nMolkerei Auerwinkel eG, Technik"}
kerlouarn:
  {name: Soizic Le Dantec, address: sledantec@kerlouarn.example, lang: fr, html: true,
   sign: "Soizic Le Dantec\nBiscuiterie Kerlouarn"}
marbeiro: {name: Xoán Piñeiral, address: xoan@conservasmarbeiro.example, lang: es, sign: "Xoán Piñeiral\nConservas Marbeiro, S.A."}
tsukinose:
  {name: 日下部 直人, address: kusakabe@tsukinose-seika.example, lang: ja, zone: Asia/Tokyo, charset: iso-2022-jp,
   sign: 月ノ瀬製菓株式会社 生産技術部 日下部 直人}
fenmarrow:
  {name: Niamh Corrigal, address: niamh.corrigal@fenmarrow.example, lang: en, zone: Europe/Dublin,
   sign: "Niamh Corrigal\nFenmarrow Foods"}

# Advisers and services
adviser:
  {name: Dr. Hanno Rehbinder, address: rehbinder@rehbinder-steuer.example,
   sign: "Dr. Hanno Rehbinder\nSteuerberater | Kanzlei Rehbinder"}
billavo: {name: Billavo, address: documents@billavo.example, envelope: bounces@out.billavo.example, html: true}
tavolino: {name: Tavolino, address: notify@tavolino.example, envelope: bounces@mail.tavolino.example, html: only}
newsletter:
  name: Prozess & Rezept
  address: redaktion@prozess-rezept.example
  envelope: ruecklauf@versand.prozess-rezept.example
  html: true
  sign: "Abmelden: https://prozess-rezept.example/abmelden"
  headers: {List-Unsubscribe: "<https://prozess-rezept.example/abmelden>", Precedence: bulk}
list:
  name: Hygienic Design
  address: design@lists.hygieneforum.example
  envelope: design-bounces@lists.hygieneforum.example
  lang: en
  sign: "--\nHygienic Design list: https://lists.hygieneforum.example/design"
  headers:
    List-Id: Hygienic Design <design.lists.hygieneforum.example>
    List-Post: <mailto:design@lists.hygieneforum.example>
    List-Unsubscribe: <mailto:design-leave@lists.hygieneforum.example>
    Precedence: list
