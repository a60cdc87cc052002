"""What guided runs and demos are made of: kinds of step, plans, and waits. There is no page and no thread in it."""
