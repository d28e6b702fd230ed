"""From finished results to files: text, pages and figures. Nothing here computes."""
