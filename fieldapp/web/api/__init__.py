"""The JSON API that phones and programs use, and its OpenAPI document."""
