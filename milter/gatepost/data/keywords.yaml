# The built-in keyword categories. A file of your own, named by the `keywords` setting, replaces them all.
#
# A category fires when (word hits + phrase hits) / words in the visible text is greater than its threshold.
# Words match by stem, so "invoice" also finds "invoices". Japanese keywords match anywhere in a sentence.
#
# Honest receipts and password resets use these words too. So the points are modest: a category tips the scale
# when something else is wrong with a message.

payment:
  description: A request to pay, or to change where money is sent
  threshold: 0.015
  points: 5
  threat: fraud
  keywords: [
    payment, invoice, overdue, unpaid, remittance, beneficiary, IBAN,
    wire transfer, bank transfer, wire the money, transfer the money, transfer the fund, transfer of funds,
    bank account, bank details, banking details, banking information, account number, routing number, sort code,
    swift code, outstanding balance, past due, amount due, billing information, direct deposit,
    processing fee, transfer fee, clearance fee, customs fee, redelivery fee, Western Union, MoneyGram,
    next of kin, million dollars, million US dollars, million United States dollars, foreign account,
    振込, 振り込, 送金, 支払, 請求書, 未払, 未納, 滞納, 口座番号, 口座変更, 口座情報, 銀行口座, 指定口座, 入金,
    延滞金, 決済できません, 決済に失敗,
  ]

urgency:
  description: Pressure to act at once
  threshold: 0.012
  points: 5
  threat: spam
  subject: true
  keywords: [
    urgent, act now, act immediately, action required, immediate action, immediate attention, respond immediately,
    reply immediately, contact us immediately, without delay, time-sensitive, final notice, final warning,
    final reminder, last warning, last chance, expires today, before it is too late, before it's too late,
    within 12 hours, within 24 hours, within 48 hours, within 72 hours, failure to comply, failure to do so,
    failure to respond, legal action, will be suspended, will be terminated, will be deactivated,
    permanently deleted, permanently closed, avoid suspension, avoid interruption,
    至急, 緊急, 直ちに, ただちに, 今すぐ, 早急, 本日中, 本日限り, 24時間以内, 48時間以内, 72時間以内, 最終通知,
    最終通告, 最終警告, 期限切れ, 期限が迫, 法的措置, 法的手続, 差し押さえ, 差押,
  ]

credentials:
  description: A request to sign in, or to confirm a password or card
  threshold: 0.007
  points: 8
  threat: phish
  subject: true
  keywords: [
    verify your account, verify your identity, verify your information, verify your mailbox, verify your wallet,
    confirm your account, confirm your identity, confirm your password, confirm your information,
    validate your account, validate your mailbox, update your account, update your billing, update your payment,
    update your information, update your records, restore your account, restore access, reactivate your account,
    unlock your account, account verification, account suspension, account has been suspended,
    account has been locked, account has been limited, account has been restricted, account will be suspended,
    account will be closed, unusual activity, unusual sign-in, suspicious activity, unauthorized access,
    unauthorised access, password expires, password will expire, password has expired, keep your password,
    keep current password, keep the same password, enter your password, login details, login credentials,
    your mailbox is full, your mailbox quota, social security number, credit card number, ATM PIN, seed phrase,
    recovery phrase,
    本人確認, ご本人様確認, 本人認証, 再認証, アカウントを確認, アカウントの確認, アカウント情報, アカウントが停止,
    アカウントを停止, アカウントがロック, アカウントの制限, 利用制限, 利用を制限, 利用停止, 不正利用, 不正アクセス,
    不正なアクセス, 不審なログイン, 異常なログイン, 情報を更新, 情報の更新, パスワードを入力, 暗証番号, カード情報,
    カード番号, セキュリティコード, ログインして,
  ]

gift_cards:
  description: A request to buy gift cards and send their codes
  threshold: 0.012
  points: 12
  threat: fraud
  subject: true
  keywords: [
    gift-card, iTunes card, Apple card, Google Play card, Steam card, Steam wallet, Amazon card, prepaid card,
    Razer Gold, Paysafecard, scratch off, scratch the back, scratch the card, card codes, send me the codes,
    picture of the card, photo of the card, picture of the codes, photo of the codes,
    ギフトカード, ギフト券, ギフトコード, プリペイドカード, iTunesカード, Google Playカード, 電子マネーを購入,
    コンビニで購入, 裏面のコード, 裏面の番号, 裏面を削, コードを送って, 番号を送って,
  ]

prizes:
  description: News of a prize or a windfall
  threshold: 0.01
  points: 10
  threat: spam
  subject: true
  keywords: [
    lottery, lotto, jackpot, sweepstakes, prize, you have won, you've won, you won, you are a winner,
    you're a winner, lucky winner, lucky number, winning number, winning notification, you have been selected,
    you've been selected, you have been chosen, you've been chosen, claim your reward, claim your gift,
    claim your bonus, claim your winnings, claims agent, cash award, free gift, free spins, lump sum,
    unclaimed funds,
    当選, 当せん, 賞金, 懸賞, 宝くじ, 選ばれました, 無料プレゼント, 現金プレゼント, 特別給付, 支援金, 受け取り手続,
    受取手続, 遺産相続,
  ]

extortion:
  description: A threat to publish something unless money is paid
  threshold: 0.01
  points: 12
  threat: fraud
  subject: true
  keywords: [
    ransom, masturbate, bitcoin wallet, bitcoin address, BTC wallet, BTC address, in bitcoin, buy bitcoin,
    my wallet, your webcam, your web camera, I recorded you, I have recorded, video of you, I hacked, I have hacked,
    I am a hacker, I'm a hacker, professional hacker, I installed a trojan, trojan virus, my malware, my spyware,
    access to your device, all your contacts, all of your contacts, your friends and family, adult site,
    adult website, porn site, porn website, compromising video, compromising material, embarrassing video,
    your dirty secret, ruin your reputation, your files have been encrypted, do not contact the police,
    don't contact the police, I will publish, I will leak,
    身代金, ビットコイン, BTCウォレット, ハッキングし, ハッカーです, トロイの木馬, スパイウェア, ウェブカメラ,
    アダルトサイト, ポルノサイト, 自慰, 録画しました, 動画を公開, 全ての連絡先, すべての連絡先, ばらま, 暴露,
    警察に通報しても,
  ]
