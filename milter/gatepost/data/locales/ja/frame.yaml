Skip to content: 本文へ移動
Main menu: メインメニュー
Dashboard: ダッシュボード
Messages: メッセージ
Quarantine: 隔離
Rules: ルール
Lists: 許可・拒否リスト
Abuse reports: 不正利用の報告
Webhooks: Webhook
Jobs: ジョブ
People: ユーザー
Audit log: 監査ログ
Preferences: 個人設定
Account: アカウント
Log out: ログアウト
ham: 正常
unsure: 要確認
spam: 迷惑メール
phish: フィッシング
fraud: 詐欺
"This is missing, or cannot be used as it is: {names}": "次の項目が未入力か、値が正しくありません: {names}"
