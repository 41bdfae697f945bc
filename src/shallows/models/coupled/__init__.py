"""Plants and fish in one lake. It joins the two models, and goes beyond the published ones."""
