"""What every page shares: static files, headers, error pages, QR codes and paging."""
