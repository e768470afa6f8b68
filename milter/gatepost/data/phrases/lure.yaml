# What a message may ask its reader to do. Honest mail asks all of this too, so alone it counts for nothing.
# Phrases are matched in lower case from the start of a word, and may be the start of a longer word.
log in or confirm an account: [
  verify your, verify account, verify now, verify email, verify identity, verify my, verify wallet, re-verify, reverify,
  confirm your account, confirm your identity, confirm your password, confirm your information, confirm your detail,
  confirm your email, confirm your address, confirm account, confirm ownership, validate your, re-validate, revalidate,
  update your account, update your information, update your detail, update your record, update your password,
  update your email, update your mail, update account, update now, upgrade your mail, upgrade your email,
  upgrade your account, upgrade now, upgrade storage, sign in to, sign-in to, sign in now, log in to, login to, log in now,
  login now, log on to, restore your, restore access, reactivate, re-activate, unlock your, secure your account,
  keep my password, keep same password, keep current password, keep the same password, password expire,
  password will expire, password has expired, has been suspended, will be suspended, been locked, been limited,
  been blocked, will be blocked, been restricted, be deactivated, be disabled, will be closed, will be deleted,
  unusual activity, unusual sign, suspicious activity, unauthorized access, mailbox is full, storage is full, mail quota,
  pending messages, pending emails, undelivered mail, undelivered messages, incoming messages, release messages,
  connect your wallet, connect wallet, your wallet, recovery phrase, kyc,
  bestätigen sie ihr, verifizieren sie, aktualisieren sie ihr, jetzt aktualisieren, jetzt bestätigen, melden sie sich an,
  konto wurde gesperrt, konto gesperrt, vorübergehend gesperrt, wird gesperrt, eingeschränkt, reaktivier, daten bestätigen,
  vérifiez votre, vérifier votre, confirmez vos, confirmer vos, confirmez votre, mettre à jour vos, mettez à jour,
  connectez-vous, été suspendu, sera suspendu, été bloqué, réactiver,
  verifique su, verificar su, verifica tu, confirme su, confirma tu, actualice su, actualiza tu, actualizar su,
  inicie sesión, inicia sesión, sido suspendid, sido bloquead, será suspendid, será bloquead,
  verifique sua, confirme seus, confirme sua, atualize seu, atualize sua, atualizar seus, atualização cadastral,
  acesse sua conta, foi bloquead, foi suspens, será suspens, regularize, regularizar, recadastr,
  verifica il tuo, conferma i tuoi, aggiorna i tuoi, accedi al tuo, stato sospeso, stato bloccato,
  verifieer uw, bevestig uw, bevestig je, gegevens bij, is geblokkeerd, wordt geblokkeerd,
  подтвердите, заблокирован, обновите данные, войдите в,
  本人確認, ログインして, へログイン, にログイン, 情報を更新, 情報の更新, 情報を確認, 利用を制限, 利用制限, 一時停止, 不正利用,
  ご利用確認, 再認証, アカウントを確認, ロックされ, 制限させて,
  验证您的, 驗證您的, 点击登录, 立即验证, 立即升级, 重新验证, 密码过期, 密码即将, 邮箱容量, 邮箱升级, 邮箱备案, 将被停用, 已被冻结,
  계정을 확인, 본인 인증, 비밀번호 만료]
open a document or message: [
  view document, review document, open document, view file, download document, download file, view shared, shared a document,
  shared a file, sent you a document, sent you some files, review and sign, new voicemail, voice message, view invoice,
  download invoice, view message, secure message, attached purchase order, attached invoice, attached payment,
  payment advice, swift copy, shipping document, payment slip, dokument anzeigen, ver documento, baixar documento,
  visualizar documento, nota fiscal, intimação, voir le document]
pay or give card details: [
  pay now, update your payment, update payment, update your billing, update billing, billing information, payment failed,
  payment has failed, payment was declined, payment declined, payment method, unable to process your payment, renew now,
  renew your, subscription has expired, subscription expired, outstanding balance, unpaid, customs fee, shipping fee,
  delivery fee, redelivery, reschedule delivery, schedule your delivery, could not be delivered, unable to deliver,
  delivery attempt, confirm delivery, confirm your delivery, confirm your shipping, pending delivery, tax refund,
  jetzt bezahlen, zahlungsmethode, zahlungsdaten, zahlung fehlgeschlagen, zollgebühr, nicht zugestellt, versandkosten bezahlen,
  ist abgelaufen, rückerstattung, frais de livraison, frais de douane, moyen de paiement, remboursement, impayé,
  método de pago, pago pendiente, pagar ahora, no se pudo entregar, reembolso, pagar agora, pagamento pendente, pendência,
  taxa de, alfândega, encomenda, fatura em, metodo di pagamento, in giacenza, rimborso, betaalmethode, nu betalen, openstaand,
  お支払い方法, 支払い情報, 未払い, 未納, 再配達, 還付, 付款失败, 退税]
ring a number: [call us immediately, call immediately, call now, call our, call the number, helpline, toll free, toll-free,
  rufen sie uns, appelez le, llame al, ligue para]
claim a prize or reward: [
  claim your, claim now, claim reward, claim here, claim it, claim token, claim airdrop, you have won, you've won, you won a,
  you have been selected, you've been selected, you have been chosen, you've been chosen, lucky winner, free spins,
  chance to win, chance to receive, exclusive reward, redeem your, redeem now, points expire, points will expire,
  sie haben gewonnen, wurden ausgewählt, wurdest ausgewählt, gewinner, belohnung, freispiele, vous avez gagné,
  été sélectionné, récompense, has ganado, sido seleccionad, reclama tu, você ganhou, foi selecionad, resgate, resgatar,
  pontos expir, hai vinto, stato selezionato, gewonnen, bent geselecteerd, вы выиграли, 当選, 受け取る, ポイントが失効, 中奖, 补贴, 领取]
