dnl Gatepost as a milter. Add to sendmail.mc, above the MAILER lines, and rebuild sendmail.cf.
dnl In gatepost.yaml:
dnl   milter: {listen: "127.0.0.1:8891"}
dnl   relay: "127.0.0.1:10026"
dnl
dnl F=T: while Gatepost is down, senders are asked to try again. Without it, mail comes in unfiltered.
MAIL_FILTER(`gatepost', `S=inet:8891@127.0.0.1, F=T, T=C:30s;S:30s;R:30s;E:5m')dnl
dnl
dnl Each port names its filters. INPUT_MAIL_FILTER would also filter the port for released mail.
dnl These replace your own DAEMON_OPTIONS for the same ports.
FEATURE(`no_default_msa')dnl
DAEMON_OPTIONS(`Name=MTA, Port=smtp, InputMailFilters=gatepost')dnl
dnl
dnl Your own users. Gatepost takes mail on a port of this name as outbound; M=a demands a login.
DAEMON_OPTIONS(`Name=ORIGINATING, Port=submission, M=Ea, InputMailFilters=gatepost')dnl
dnl
dnl Released mail comes back here. It must not be filtered again, so it must stay on loopback.
DAEMON_OPTIONS(`Name=Released, Addr=127.0.0.1, Port=10026')dnl
