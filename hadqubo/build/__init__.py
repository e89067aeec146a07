"""The cheapest recipe for an order, from constructions and searched ingredients."""
