"""A rate limit, for mail and for contact forms alike."""

from gatepost.settings.values import Count, Seconds, Section, Timeout


class RateLimit(Section):
    messages: Count
    window: Timeout = 60.0
    timeout: Seconds = 60.0
    reduced_messages: Count | None = None
    reduced_for: Seconds = 600.0

    @property
    def reduced(self) -> int:
        return self.reduced_messages or max(1, self.messages // 3)
