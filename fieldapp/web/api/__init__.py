"""The JSON API that phones and programs use. site/reference makes its OpenAPI document."""
