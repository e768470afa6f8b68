"""What a message says, as numbers: tokens, the starter model that ships, and the learner of each site."""
