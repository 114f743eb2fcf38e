"""What ties the features together for a member: home, the menu, and the list of offline pages."""
