# The parts of a fake bill that wants a telephone call.
charge: [charged, debited, deducted, renew, auto-renew, purchase, transaction, invoice, order, money request]
escape: [to cancel, cancellation, refund]
dispute: [dispute, did not authori, didn't authori, not make this, didn't make this,
  not recogni, don't recogni, wasn't you, was not you, unauthori, not place this]
ring: [call, helpline, help line, toll free, toll-free, hotline, reach us, reach out, contact]
# What such bills claim to be for, and the services that honest shops also name.
bait: [norton, mcafee, geek squad, geeksquad, lifelock, webroot, bitcoin, btc, coinbase]
service: [paypal, antivirus, amazon, apple, microsoft, ebay, venmo]
