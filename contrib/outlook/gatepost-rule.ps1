# For the Exchange Management Shell, or Exchange Online PowerShell.
# A spam confidence level of 6 is above the default junk threshold, so the message goes to Junk Email.
New-TransportRule -Name "Gatepost: tagged mail is junk" `
    -HeaderContainsMessageHeader "X-Spam-Flag" -HeaderContainsWords "YES" `
    -SetSCL 6
