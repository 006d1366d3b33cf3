"""Two atoms. Inside this package, coefficients are in GHz µmᵖ and distances in µm."""
