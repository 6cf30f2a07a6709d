"""From a request to one finished plan. Nothing here writes."""
