web: python -m fieldapp serve
