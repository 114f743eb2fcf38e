"""What every page shares: static files, headers, errors, QR codes, paging, printing and imports."""
