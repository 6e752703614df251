"""What every layer needs: errors, messages in two languages, limits and choices."""
