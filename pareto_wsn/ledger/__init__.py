"""What is known of a front so far: verified deployments, and proven lower bounds."""
