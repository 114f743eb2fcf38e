"""What ties the features together: the home page, the practice incident and exports."""
