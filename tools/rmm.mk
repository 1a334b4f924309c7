# Runs the RMM paper's sweeps at full size, about two CPU hours for each of SEEDS.
.PHONY: sweep-rmm

sweep-rmm: setup ## Rewrite data/rmm/paper-scale.csv from sweeps at the paper's size; SEEDS=1 to 3
	$(start) reproduce/rmm/sweep -seeds $(or $(SEEDS),1)
