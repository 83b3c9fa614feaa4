"""A picture as it passes between the stages: its pixels, its samples, its windows and its page's geometry."""
