"""From loose observations to series on regular calendars."""
