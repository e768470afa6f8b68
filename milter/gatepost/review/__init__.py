"""Look at judged mail, and put a verdict right. The pages and the API both call this."""
