FROM debian:bookworm-slim
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends postfix \
 && rm -rf /var/lib/apt/lists/*
COPY docker/postfix/main.cf docker/postfix/released.cf /etc/postfix/
# The container is the jail. Inside Debian's chroot, Postfix could not look up the other services' names.
RUN cat /etc/postfix/released.cf >> /etc/postfix/master.cf && postconf -F '*/*/chroot = n'
EXPOSE 25
CMD ["postfix", "start-fg"]
