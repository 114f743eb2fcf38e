web: python -m fieldapp serve --behind-proxy
