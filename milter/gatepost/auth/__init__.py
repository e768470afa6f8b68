"""SPF, DKIM, DMARC, ARC, reverse DNS and blocklists, over a resolver that is passed in."""
