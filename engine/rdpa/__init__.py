"""A versioned rules engine for ERCOT's Real-Time Reliability Deployment Price Adder."""
