# A blackmail letter claims to have spied, and threatens to shame.
spying: [webcam, camera, kamera, cámara, câmera, caméra, hacked, hacker, gehackt, piraté, trojan, troyano, spyware, malware,
  pegasus, recorded you, カメラ, ハッキング, 摄像头, 木马, камер, взлом]
shame: [porn, masturb, adult site, adult web, intimate, embarrass, your contacts, your friends, your family, your colleagues,
  ihre kontakte, deine kontakte, vos contacts, tus contactos, sus contactos, seus contatos, アダルト, ポルノ, 連絡先, 色情, 联系人,
  порно, контакт]
