# Model-written and model-labelled. Set no points by these, or they measure nothing.
honest:
- name: Dan Price
  email: danprice@gmail.com
  message: Do you have the blue model in stock at the York shop? I can come by tomorrow.
- name: Eva Novak
  email: eva@novakbakery.cz
  message: We are a small bakery and need new packaging. Can you print our logo, and what is the minimum order?
- name: Jo Hill
  email: johill55@yahoo.com
  message: I have been waiting three weeks for my money back and nobody answers the phone. This is my final complaint
    before I go to my bank.
- name: Tim Cole
  email: tim@colelaw.com
  message: We provide legal advice to charities and want help with digital marketing. Could we arrange a call?
- name: Amy Ross
  email: amy.ross@outlook.com
  message: I need to change the delivery address on order 7731 to 4 Mill Lane, Bath.
- name: Li Wei
  email: liwei2002@gmail.com
  message: I am a student looking for a summer internship. Do you take interns?
- name: Gus Ford
  email: gus@fordfarms.com
  message: Please send a copy of invoice 2291 and your VAT number to our accounts team.
- name: Nina Roy
  email: nina.roy@icloud.com
  message: Is the building wheelchair accessible, and is there parking nearby?
- name: Ed Shaw
  email: edshaw@hotmail.com
  message: I got an email saying I won a prize from your company. Is it real or a scam?
- name: Pat Kerr
  email: pat@kerrhomes.co.uk
  message: Could you match this price? https://www.screwfix.com/p/12345 We would take forty.
- name: 井上 恵
  email: megumi.i@gmail.com
  message: 領収書の宛名を会社名に変更していただくことは可能でしょうか。
- name: 木村 拓也
  email: kimura@tozai-denki.co.jp
  message: 東西電機の木村です。御社製品の代理店契約について、一度お打ち合わせのお時間をいただけないでしょうか。
- name: 林
  email: hayashi88@yahoo.co.jp
  message: キャンペーンのクーポンが使えません。ポイントも付与されていないようです。至急確認してください。
- name: 清水 愛
  email: ai.shimizu@icloud.com
  message: 駐車場はありますか。車椅子でも入れますか。
- name: 森 健二
  email: mori@mori-dental.jp
  message: 歯科医院を経営しております。ホームページ制作と集客について相談したいです。
unwanted:
- name: Raj
  email: raj.seoexpert@gmail.com
  message: Hello team, I was going through your site and found some errors affecting your Google ranking. We can
    help you with SEO at an affordable price. Can I send you a proposal?
- name: Joanna Riggs
  email: joannariggs@gmail.com
  message: Hi, I just visited your site and wondered if you'd ever thought about having an engaging video to explain
    what you do? Our prices start from just $195. Let me know if you're interested in seeing samples.
- name: Dog Harness
  email: sales@pawsafe.shop
  message: 'The best dog harness in the world is 50% OFF today only with FREE worldwide shipping. Get yours here:
    https://pawsafe.shop'
- name: Williamcet
  email: w.cet@yandex.ru
  message: <a href=https://pharm24.ru/>cheap meds</a> online pharmacy
- name: Mr Ahmed
  email: ahmed.invest@gmail.com
  message: Greetings, our group is offering project loans at 2% interest for ten years. Contact me on WhatsApp if
    you need funding.
- name: Data Lists
  email: amy@b2blists.net
  message: Would you like to buy a verified email list of 50,000 decision makers in your industry? If you do not
    wish to receive further emails, tell us.
- name: AI Tool
  email: hello@aiwriter.pro
  message: 'Stop paying for content. Our AI writes 100 blog posts in one click and brings more traffic. Try it free:
    https://aiwriter.pro/go You can unsubscribe here: https://aiwriter.pro/u'
- name: Meta Support
  email: case@meta-appeal.top
  message: 'Your Facebook page will be disabled in 24 hours for a policy violation. Verify your account now: https://meta-appeal.top/verify'
- name: xJkqPzWm
  email: qwhzkx@gmail.com
  message: hGtRzKqPwLmNvXcB
- name: Пётр
  email: petr@bk.ru
  message: Купить диплом недорого с доставкой по России https://diplom-kupit.ru/
- name: 株式会社リード
  email: info@lead-up.co.jp
  message: ご担当者様 弊社はSNS運用代行を行っております。貴社の集客についてご提案させていただきたく存じます。今後ご案内が不要な場合はご連絡ください。
- name: 投資
  email: fx@moukaru.top
  message: AIが自動で稼ぐFXツールを限定10名に無料配布！月利30%の実績。LINE登録はこちら http://moukaru.top/
- name: M&A仲介
  email: ma@shoukei-partners.jp
  message: 貴社との資本提携を希望する企業がございます。一度面談のお時間をいただけないでしょうか。
- name: Kevin
  email: kevin@va-team.com
  message: We offer virtual assistants from $5 an hour for bookkeeping, cold calling and data entry. Book a call
    today.
- name: Lottery
  email: claims@euro-win.biz
  message: Congratulations! Your email has won 850,000 euros. Send your name, address and phone number to claim
    your prize.
