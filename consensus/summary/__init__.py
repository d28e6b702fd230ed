"""Methods and measures seen together: finished results, for the writers to show."""
