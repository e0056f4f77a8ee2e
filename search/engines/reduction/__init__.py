"""Section 3's claims, formula by formula."""
