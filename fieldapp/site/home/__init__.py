"""What ties the features together for a member: home, the menu, and what to keep offline."""
