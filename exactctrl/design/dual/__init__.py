"""Two-degree-of-freedom design by polynomial methods: Dual Models, model matching and Youla's factors."""
