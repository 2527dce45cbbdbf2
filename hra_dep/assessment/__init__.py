"""Judgements, the knowledge base, the two engines and THERP."""
