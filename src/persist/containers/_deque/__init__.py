"""Real-time catenable deques, after Kaplan and Tarjan."""
