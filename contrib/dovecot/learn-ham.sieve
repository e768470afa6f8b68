# A message was moved out of Junk.
require ["vnd.dovecot.pipe", "copy", "imapsieve", "environment", "variables", "imap4flags"];

# Deleting junk does not make it wanted. Add your own names for these folders.
if environment :is "imap.mailbox" ["Trash", "Deleted Items", "Deleted Messages", "Junk"] {
    stop;
}

# `gatepost mailbox` moved it, and must not learn from itself.
if hasflag "$GatepostMoving" {
    stop;
}

if environment :matches "imap.user" "*" {
    pipe :copy "gatepost-learn" ["ham", "${1}"];
}
