# A message was moved to Junk.
require ["vnd.dovecot.pipe", "copy", "imapsieve", "environment", "variables", "imap4flags"];

# `gatepost mailbox` moved it, and must not learn from itself.
if hasflag "$GatepostMoving" {
    stop;
}

if environment :matches "imap.user" "*" {
    pipe :copy "gatepost-learn" ["spam", "${1}"];
}
