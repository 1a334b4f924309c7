---
# Written by `make reproduce` from the Items of reproduce/*/report; do not edit.
version: https://codecheck.org.uk/spec/config/1.0/
manifest:
  - file: figures/claims.csv
    comment: "Every claim with its verdict."
  - file: figures/ddf/nakl-data.svg
    comment: "ddf, Sec. 4.4: The injected current (A) and the voltage that it drives (B)."
  - file: figures/ddf/nakl-states.svg
    comment: "ddf, Sec. 4.4: The voltage V (A) and the gates m, h and n (B to D), each with its forecast."
  - file: figures/ddf/embedding.svg
    comment: "ddf, Sec. 5: The mutual information between the voltage and its past (A), and the share of false neighbours at the delay of its first trough (B)."
  - file: figures/ddf/nakl-voltage.svg
    comment: "ddf, Sec. 6.1: The voltage and its forecast over those 500 ms."
  - file: figures/ddf/timing.csv
    comment: "ddf, Sec. 6.1.1: Our times on one thread to integrate 2000 ms, to train, and to forecast 2000 ms."
  - file: figures/ddf/fig03.svg
    comment: "ddf, Fig. 3: The current after the first 1500 ms of an epoch (A), and the voltage with its forecast by the paper's form (B) and by neurofit's default (C). D and E enlarge the stretch of the second half in which the cell fires most."
  - file: figures/ddf/fig05.svg
    comment: "ddf, Fig. 5: The current (A) and the voltage (B) of our training epoch."
  - file: figures/ddf/fig06.svg
    comment: "ddf, Fig. 6: The current of our test epoch (A), and the voltage with its forecast by the paper's form (B) and by neurofit's default (C). D and E enlarge the stretch of the second half in which the cell fires most."
  - file: figures/ddf/hvc.csv
    comment: "ddf, Secs. 6.3 and 6.4: Median scores on two HVC neurons, for the paper's form, neurofit's default and a passive membrane."
  - file: figures/ddf/calcium.svg
    comment: "ddf, Sec. 7: The voltage as forecast from the current (A), and the calcium level, in arbitrary units, as forecast from that voltage and from the measured one (B)."
  - file: figures/ddf/fig09.svg
    comment: "ddf, Fig. 9: That circuit, with the current that each cell gets from the other."
  - file: figures/ddf/gap-junction.svg
    comment: "ddf, Sec. 9.1: Both voltages at a gap junction, with the paper's form (A, B) and neurofit's default (C, D)."
  - file: figures/ddf/coupling.svg
    comment: "ddf, Sec. 9.1: How well the maps time the spikes of cell 1 (A) and cell 2 (B), against the junction's conductance."
  - file: figures/ddf/synapse-circuit.svg
    comment: "ddf, Sec. 9.2: One neuron drives another through a synapse, whose open fraction A follows the first cell's voltage."
  - file: figures/ddf/synapse.svg
    comment: "ddf, Sec. 9.2: Both voltages at a synapse, with the paper's form (A, B) and neurofit's default (C, D)."
  - file: figures/ddf/receptors.svg
    comment: "ddf, App. B.2: AMPA and GABA receptors open during a presynaptic pulse, and close after it."
  - file: figures/ddf/bases.csv
    comment: "ddf, Sec. 3: Median scores of Gaussian, multiquadric and polynomial maps, each after a search of its own."
  - file: figures/ddf/search.svg
    comment: "ddf, App. A.5: Each trial of a grid search and of differential evolution (A), and the lowest error so far (B). The table scores the winners on the next 500 ms."
  - file: figures/ddf/centres.svg
    comment: "ddf, App. A.3: The error of a forecast against the number of centres, at three levels of noise."
  - file: figures/ddf/authors.svg
    comment: "ddf, App. A.7: The forecast of a map that is trained as the paper's equations say (A), and of one that is trained as in the authors' program (B, which a quick run leaves out)."
  - file: figures/ddf/stimuli.csv
    comment: "ddf, App. C: Median scores under the usual current, after training under a weak or a fast one."
  - file: figures/ddf/runaway.svg
    comment: "ddf, App. C: The paper's form and neurofit's default under a step of current stronger than any in training."
  - file: figures/ddf/default.csv
    comment: "ddf, the default fit: Median scores of neurofit's default, which is fitted to 500 ms and forecasts the next 1000 ms."
  - file: figures/rpda/fig01.svg
    comment: "rpda, Fig. 1: (a) The algorithm. (b) Re-injection into a model with a wrong gNa, so that the jumps show. (c) Of our searches for Table I, the success whose number of false starts is nearest to two."
  - file: figures/rpda/fig02.svg
    comment: "rpda, Fig. 2: The voltage under our own steps. Each window is a bar, and a triangle marks the starred spike."
  - file: figures/rpda/table1.csv
    comment: "rpda, Table I: Our errors and SDs beside the paper's, over the fits that converged. Parameters bear its number k."
  - file: figures/rpda/ablations.csv
    comment: "rpda, Sec. III A 1: How often the search finds the true parameters with parts of the method taken away."
  - file: figures/rpda/identifiability.csv
    comment: "rpda, Secs. III A 2 and 3: Fits to long windows under steps, and to steady firing under a constant current."
  - file: figures/rpda/table2.csv
    comment: "rpda, Table II: Our means and SDs beside the paper's, from each window's best fit."
  - file: figures/rpda/table2-printed.csv
    comment: "rpda, Table II without φ: Table II again, with Eq. A3 as it is printed."
  - file: figures/rpda/table2-shares.svg
    comment: "rpda, Table II's deviations: Each dot is a parameter. The SDs of Table II follow the search range (left), and those of Table I's starts do not (right)."
  - file: figures/rpda/fig03.svg
    comment: "rpda, Fig. 3: (a) The eigenvalues, one fewer than there are fits, since the rest must be zero. (b) to (d) The maps, ruled by channel. On the scale of (c) and (d), that of the right model would be blank, so it has its own."
  - file: figures/rpda/fig04.svg
    comment: "rpda, Fig. 4: The range of the Na, K and A currents for each model. Outward currents are positive."
  - file: figures/rpda/table3.csv
    comment: "rpda, Table III: The charges from 95 to 200 ms beside the paper's, each relative to the right model's. The file also has them in nC/cm², over the spike alone, and without φ."
  - file: figures/rpda/minima.csv
    comment: "rpda, Tables II and III: The minima in which each model's fits ended, with their residuals and the errors of their charges."
  - file: figures/rpda/fig05.svg
    comment: "rpda, Fig. 5: The CA1 model on another cell. (a) The fit whose forecast has the median score. (b) The range of the currents. (c) The eigenvalues, beside ErrM2's from Fig. 3a."
  - file: figures/rpda/table4.csv
    comment: "rpda, Table IV: The charges of our starred spike beside the paper's. The cells differ, so compare only the SDs."
  - file: figures/rpda/twins.csv
    comment: "rpda, beyond the paper: Fits with the library's default settings, by kind of stimulus."
  - file: figures/wavenet/fig01.svg
    comment: "wavenet, Fig. 1: The same three networks. Circles are wavelons, and dashed lines the linear terms."
  - file: figures/wavenet/fig02.svg
    comment: "wavenet, Fig. 2: The same functions, drawn by the code that our networks use."
  - file: figures/wavenet/fig03.svg
    comment: "wavenet, Fig. 3: The start of that current."
  - file: figures/wavenet/table1.csv
    comment: "wavenet, Table 1: The values that our stepwise tests use."
  - file: figures/wavenet/fig04.svg
    comment: "wavenet, Fig. 4: The whole 5 s of that current."
  - file: figures/wavenet/table2.csv
    comment: "wavenet, Table 2: The values that our oscillatory tests use, with the period."
  - file: figures/wavenet/fig05.svg
    comment: "wavenet, Fig. 5: The same, by the number and kind of splines. Panel b has one less the cosine, so lower is better in both."
  - file: figures/wavenet/frames.csv
    comment: "wavenet, Sec. 3.1: All twelve frames of the study, with the failures that Fig. 5 leaves out."
  - file: figures/wavenet/table3.csv
    comment: "wavenet, Table 3: The frames of our networks in Paradigm I, with their sizes and those of their training data."
  - file: figures/wavenet/fig06.svg
    comment: "wavenet, Fig. 6: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig07.svg
    comment: "wavenet, Fig. 7: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig08.svg
    comment: "wavenet, Fig. 8: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig09.svg
    comment: "wavenet, Fig. 9: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig10.svg
    comment: "wavenet, Fig. 10: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig11.svg
    comment: "wavenet, Fig. 11: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig12.svg
    comment: "wavenet, Fig. 12: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig13.svg
    comment: "wavenet, Fig. 13: A free run of that network in Paradigm I (a), its largest error there (b), the cross-correlation (c), the interspike intervals (d), and both gates (e, f)."
  - file: figures/wavenet/fig14.svg
    comment: "wavenet, Fig. 14: A free run of that network in Paradigm II (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig15.svg
    comment: "wavenet, Fig. 15: A free run of that network in Paradigm II (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig16.svg
    comment: "wavenet, Fig. 16: A free run of that network in Paradigm II (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig17.svg
    comment: "wavenet, Fig. 17: A free run of that network in Paradigm II (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/variants.csv
    comment: "wavenet, Sec. 3.3.3: The error of each candidate network for Figs. 18 and 19, in validation and in the two tests."
  - file: figures/wavenet/fig18.svg
    comment: "wavenet, Fig. 18: A free run in Paradigm II, with a normalised target and μ chosen on validation (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/fig19.svg
    comment: "wavenet, Fig. 19: A free run in Paradigm II, with a normalised target and μ chosen on validation (a), its largest error there (b), the cross-correlation (c) and the interspike intervals (d)."
  - file: figures/wavenet/table4.csv
    comment: "wavenet, Table 4: The printed scores beside ours at the authors' seeds, and our median and range over other seeds."
  - file: figures/wavenet/noise.csv
    comment: "wavenet, Sec. 3.2.2: The error in the stepwise test, with and without the network, and under each kind of parameter noise."
  - file: figures/wavenet/table5.csv
    comment: "wavenet, Table 5: The printed scores beside ours at the authors' seeds, and our median and range over other seeds."
  - file: figures/wavenet/seeds.svg
    comment: "wavenet, Tables 4 and 5: The error of the voltage at each test seed, beside the printed one, in Paradigm I (A) and Paradigm II (B)."
  - file: figures/wavenet/fig20.svg
    comment: "wavenet, Fig. 20: The same. The square marks the fold at which firing starts."
  - file: figures/wavenet/fig21.svg
    comment: "wavenet, Fig. 21: The same. Triangles mark the Hopf points, between which it oscillates."
  - file: figures/wavenet/fig22.svg
    comment: "wavenet, Fig. 22: The same. The paper prints no α for a and b, so we use the 0.02 of the authors' code."
  - file: figures/wavenet/fig23.svg
    comment: "wavenet, Fig. 23: The same, with the rates of the authors' code. Firing starts at the fold and ends at the Hopf point."
  - file: figures/rmm/fig01.svg
    comment: "rmm, Fig. 1: The circuit and the model, above a stretch of the currents and voltages. We have no preparation to draw."
  - file: figures/rmm/fig02.svg
    comment: "rmm, Fig. 2: The same, as means over seeds and segments. B gives scores on test segments, and C a typical seed."
  - file: figures/rmm/fig03.svg
    comment: "rmm, Fig. 3: The same, as means over seeds and segments. The shots in A run from measured starts on test data."
  - file: figures/rmm/noise.svg
    comment: "rmm, Sec. 2.2.2: As the recording's noise grows: the scores of multiple shooting (s = 30) and teacher forcing (K = 50, shuffled), their difference, and the capacitance that each fits. The true one is 1 nF."
  - file: figures/rmm/fig04.svg
    comment: "rmm, Fig. 4: The same, as means over seeds and segments. C and D show a typical seed."
  - file: figures/rmm/fig05.svg
    comment: "rmm, Fig. 5: The same in the first four rows, for a typical seed of each. The last two are ours: the currents that the models infer from the measured voltages."
  - file: figures/rmm/currents.csv
    comment: "rmm, Fig. 5: The synaptic currents' errors of shape, amplitude and level, beside the fitted capacitance. The correlation r and the errors are those of the worse synapse."
  - file: figures/rmm/fig06.svg
    comment: "rmm, Fig. 6: The same in the first row, but with negative conductances in blue. Below it stand the true maps, where they are known, and slices at two frequencies."
  - file: figures/rmm/bifurcations.csv
    comment: "rmm, Fig. 6: The candidate bifurcations that Fig. 6 marks. Those of cell 2 below −45 mV are shown."
  - file: figures/rmm/table1.csv
    comment: "rmm, Table 1: Those that our simulated circuit uses."
  - file: figures/rmm/scores.csv
    comment: "rmm, Figs 2 to 5: The scores of the chosen snapshots, and what they are worth."
  - file: figures/rmm/scales.csv
    comment: "rmm, Figs 2 to 4: The sweeps of this run beside the stored ones at the paper's full size, and where they disagree."
  - file: figures/dic/fig01.svg
    comment: "dic, Fig. 1: The same steps, with one train (A), its posterior (B), two conductances of the population (C), and the voltage of the neurons with the least, the median and the most CaS (D)."
  - file: figures/dic/fig02.svg
    comment: "dic, Fig. 2: The same maps, white where the other class prevails. We add how mixed each population's classes are (C), which the paper leaves to its appendix, and a neuron from each numbered point (D)."
  - file: figures/dic/table1.csv
    comment: "dic, Table 1: The paper's numbers beside those of our two STG networks."
  - file: figures/dic/heads.csv
    comment: "dic, Table 1: Each network on each kind of train. Only STG's rows are shown here."
  - file: figures/dic/fig03.svg
    comment: "dic, Fig. 3: The same, for the middle one of our repeats. In B each channel is divided by the median that stands under its name."
  - file: figures/dic/fig04.svg
    comment: "dic, Fig. 4: The posteriors of all inputs pooled, with a dot at the true target (A–D), and those violins (E–I), for the middle one of our repeats."
  - file: figures/dic/fig05.svg
    comment: "dic, Fig. 5: The same, drawn as in Figs 3 and 4. A pacemaker counts as spiking."
  - file: figures/dic/replicas.csv
    comment: "dic, Figs 4 and 5A: How far the new neurons are from the inputs at each target, in the descriptor that is furthest off."
  - file: figures/dic/round-trips.csv
    comment: "dic, Figs 4 and 5A: How far a population's median is from the neuron whose train it was made from, as medians over the inputs. The networks follow our recipe unless the row says otherwise."
  - file: figures/dic/fig06.svg
    comment: "dic, Fig. 6: Targets by their neuron's class (A), and the paper's shares beside ours, without and with noise (B)."
  - file: figures/dic/architecture.svg
    comment: "dic, Appendix, architecture: Its stages, in blue where they learn, with their sizes in our STG networks and at the paper's size. The flow's sizes are ours in both."
  - file: figures/dic/calibration.svg
    comment: "dic, Appendix, calibration: Expected coverage (A, B), TARP (C, D) and ranks (E–H), for STG on the left and DA on the right."
  - file: figures/dic/iteration.svg
    comment: "dic, Appendix, iteration: The distance that is left from the target (A), and at each of some targets the standard deviation of the descriptors over that under the linear method (B)."
  - file: figures/dic/thresholds.svg
    comment: "dic, Methods: Each neuron's own threshold (A, C), and its DICs at the fixed one (B, D)."
  - file: figures/dic/real.svg
    comment: "dic, Discussion: Two seconds of each real train, above three of the neurons that each model makes from it."
  - file: figures/dic/real.csv
    comment: "dic, Discussion: How those populations fire beside the real trains. The file also has the warnings that each drew."
  - file: figures/compare/fig01.svg
    comment: "compare, spike timing: The coincidence of each method's default fit, with a panel for each cell and a point for each seed. A dashed line is that of the cell with its own repeats."
  - file: figures/compare/table1.csv
    comment: "compare, all scores: The scores of each method on each test, as the median over seeds. The notebook shows the coincidence at ±4 ms, with the number of spikes in brackets."
  - file: figures/compare/fig02.svg
    comment: "compare, forecasts: The current, and below it each method's forecast over the cell's voltage. The close-up on the right is of the shaded stretch."
  - file: figures/compare/fig03.svg
    comment: "compare, spike trains: The spikes of the cell (top) and of every fitted model, with a row for each seed."
  - file: figures/compare/fig04.svg
    comment: "compare, ionic currents: The current through each channel of RPDA's model during its forecast. Inward currents are negative."
  - file: figures/compare/fig05.svg
    comment: "compare, spike timing under noise: The coincidence of each method's default fit, with a panel for each cell. The dashed line is that of the cell with its own repeats."
  - file: figures/compare/table2.csv
    comment: "compare, scores under noise: The scores of each method over the ten repeats. The notebook shows the coincidence at ±4 ms, with the number of spikes in brackets."
  - file: figures/compare/fig06.svg
    comment: "compare, spike counts under steps: The count error of each method on each cell, on a logarithmic axis. Points below the black line beat interpolation."
  - file: figures/compare/table3.csv
    comment: "compare, errors under steps: The count error of each method, and its median error in each feature of the firing. The notebook shows the count errors."
  - file: figures/compare/fig07.svg
    comment: "compare, features of the firing: The f–I curve and other features against the step's current, for the cell and for the models with the least count error."
