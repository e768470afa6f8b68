# File mail by Gatepost's headers. For the whole site, make this Dovecot's sieve_before script.
require ["fileinto", "mailbox", "imap4flags"];

# Set when the score reaches the recipient's tag threshold.
if header :is "X-Spam-Flag" "YES" {
    addflag ["$Junk", "Junk"];
    fileinto :create "Junk";
    stop;
}

# Doubtful mail stays in the inbox, with a keyword that mail programs can show as a label,
# and a flag that iOS and Apple Mail show in yellow.
if header :is "X-Gatepost-Verdict" "unsure" {
    addflag ["Unsure", "\\Flagged", "$MailFlagBit1"];
}
