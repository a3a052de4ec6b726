"""What made a part look better than its records once did. `search.made_better` is the way in."""
