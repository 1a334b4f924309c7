---
# Written by `make reproduce` from the Items of reproduce/*/report; do not edit.
version: https://codecheck.org.uk/spec/config/1.0/
manifest:
  - file: figures/claims.csv
    comment: "Every claim with its verdict."
  - file: figures/ddf/nakl-data.svg
    comment: "ddf, Sec. 4.4: The Lorenz current and the NaKL neuron's voltage."
  - file: figures/ddf/nakl-states.svg
    comment: "ddf, Sec. 4.4: The forecast of V, m, h and n when all four are observed."
  - file: figures/ddf/embedding.svg
    comment: "ddf, Sec. 5: Mutual information and false nearest neighbours of the NaKL voltage."
  - file: figures/ddf/nakl-voltage.svg
    comment: "ddf, Sec. 6.1: The forecast of 500 ms from 125 ms of voltage alone."
  - file: figures/ddf/timing.csv
    comment: "ddf, Sec. 6.1.1: Times to integrate, train and forecast, beside the paper's."
  - file: figures/ddf/fig03.svg
    comment: "ddf, Fig. 3: A forecast within one epoch of an HVC neuron (a substitute recording)."
  - file: figures/ddf/fig05.svg
    comment: "ddf, Fig. 5: The training epoch of an HVC neuron (a substitute recording)."
  - file: figures/ddf/fig06.svg
    comment: "ddf, Fig. 6: Another epoch of that neuron with its forecast (a substitute recording)."
  - file: figures/ddf/hvc.csv
    comment: "ddf, Secs. 6.3 and 6.4: Scores on two HVC neurons, for the paper's form, neurofit's default and a passive membrane."
  - file: figures/ddf/calcium.svg
    comment: "ddf, Sec. 7: The forecast of a simulated calcium level."
  - file: figures/ddf/fig09.svg
    comment: "ddf, Fig. 9: Two neurons joined by a gap junction."
  - file: figures/ddf/gap-junction.svg
    comment: "ddf, Sec. 9.1: NaKL and DDF neurons joined by a gap junction."
  - file: figures/ddf/coupling.svg
    comment: "ddf, Sec. 9.1: The timing of the DDF neurons' spikes against the gap junction's conductance."
  - file: figures/ddf/synapse-circuit.svg
    comment: "ddf, Sec. 9.2: One neuron driving another through a synapse."
  - file: figures/ddf/synapse.svg
    comment: "ddf, Sec. 9.2: NaKL and DDF neurons joined by a synapse."
  - file: figures/ddf/bases.csv
    comment: "ddf, Sec. 3: Gaussian, multiquadric and polynomial bases compared."
  - file: figures/ddf/centres.svg
    comment: "ddf, App. A.3: Forecast error against the number of centres, with and without noise."
  - file: figures/ddf/authors.svg
    comment: "ddf, App. A.7: A forecast of the authors' own NaKL trace, on their 5000 centres."
  - file: figures/ddf/search.svg
    comment: "ddf, App. A.5: Grid search and differential evolution."
  - file: figures/ddf/receptors.svg
    comment: "ddf, App. B.2: The opening and closing of AMPA and GABA receptors."
  - file: figures/ddf/stimuli.csv
    comment: "ddf, App. C: Forecasts after training under a weak or a fast current."
  - file: figures/ddf/default.csv
    comment: "ddf, The default fit: Forecasts of the NaKL neuron by neurofit's default, which is not the paper's form, under random Lorenz stimuli."
  - file: figures/rpda/fig01.svg
    comment: "rpda, Fig. 1: The algorithm, a piecewise voltage, and a search that recovers from false starts."
  - file: figures/rpda/fig02.svg
    comment: "rpda, Fig. 2: The RVLM neuron under our sparse steps and the assimilation windows."
  - file: figures/rpda/table1.csv
    comment: "rpda, Table I: Parameters from different starts and different windows."
  - file: figures/rpda/ablations.csv
    comment: "rpda, Sec. III A: Convergence with parts of the method taken away."
  - file: figures/rpda/table2.csv
    comment: "rpda, Table II: Parameters of the right model and of two wrong ones, with the temperature factors φ."
  - file: figures/rpda/table2-printed.csv
    comment: "rpda, Table II without φ: The same with Eq. A3 as printed, on fewer windows."
  - file: figures/rpda/table2-shares.svg
    comment: "rpda, Table II's deviations: The paper's deviations are shares of the search range, though headed as shares of the mean."
  - file: figures/rpda/fig03.svg
    comment: "rpda, Fig. 3: Covariances of those parameters and their eigenvalues."
  - file: figures/rpda/fig04.svg
    comment: "rpda, Fig. 4: Currents of one spike as reconstructed by right, wrong and overspecified models."
  - file: figures/rpda/table3.csv
    comment: "rpda, Table III: Charges carried by those currents, with φ and with Eq. A3 as printed."
  - file: figures/rpda/minima.csv
    comment: "rpda, Tables II and III (extended): Where the fits ended: the better minimum, a worse one, or nowhere."
  - file: figures/rpda/fig05.svg
    comment: "rpda, Fig. 5: The CA1 model fitted to a substitute: a zebra finch HVC neuron."
  - file: figures/rpda/table4.csv
    comment: "rpda, Table IV: Charges per spike of that substitute."
  - file: figures/rpda/twins.csv
    comment: "rpda, Beyond the paper: Default fits to cells with other parameters under other stimuli."
  - file: figures/wavenet/fig01.svg
    comment: "wavenet, Fig. 1: The network with one input, with every state (Paradigm I) and with voltages only (Paradigm II)."
  - file: figures/wavenet/fig02.svg
    comment: "wavenet, Fig. 2: The quadratic spline, its wavelet and their displaced copies."
  - file: figures/wavenet/fig03.svg
    comment: "wavenet, Fig. 3: The stepwise current that trains the Morris–Lecar network."
  - file: figures/wavenet/fig04.svg
    comment: "wavenet, Fig. 4: The oscillatory current that tests it."
  - file: figures/wavenet/fig05.svg
    comment: "wavenet, Fig. 5: Error against size for the frames that work on the FitzHugh–Nagumo model."
  - file: figures/wavenet/fig06.svg
    comment: "wavenet, Fig. 6: Morris–Lecar, Paradigm I: a free run in the stepwise test."
  - file: figures/wavenet/fig07.svg
    comment: "wavenet, Fig. 7: Morris–Lecar, Paradigm I: a free run in the oscillatory test."
  - file: figures/wavenet/fig08.svg
    comment: "wavenet, Fig. 8: FitzHugh–Nagumo, Paradigm I: a free run in the stepwise test."
  - file: figures/wavenet/fig09.svg
    comment: "wavenet, Fig. 9: FitzHugh–Nagumo, Paradigm I: a free run in the oscillatory test."
  - file: figures/wavenet/fig10.svg
    comment: "wavenet, Fig. 10: FitzHugh–Nagumo–Rinzel, Paradigm I: a free run in the stepwise test."
  - file: figures/wavenet/fig11.svg
    comment: "wavenet, Fig. 11: FitzHugh–Nagumo–Rinzel, Paradigm I: a free run in the oscillatory test."
  - file: figures/wavenet/fig12.svg
    comment: "wavenet, Fig. 12: Wang, Paradigm I: a free run in the stepwise test."
  - file: figures/wavenet/fig13.svg
    comment: "wavenet, Fig. 13: Wang, Paradigm I: a free run in the oscillatory test."
  - file: figures/wavenet/fig14.svg
    comment: "wavenet, Fig. 14: Morris–Lecar, Paradigm II: a free run in the stepwise test."
  - file: figures/wavenet/fig15.svg
    comment: "wavenet, Fig. 15: Morris–Lecar, Paradigm II: a free run in the oscillatory test."
  - file: figures/wavenet/fig16.svg
    comment: "wavenet, Fig. 16: FitzHugh–Nagumo, Paradigm II: a free run in the stepwise test."
  - file: figures/wavenet/fig17.svg
    comment: "wavenet, Fig. 17: FitzHugh–Nagumo, Paradigm II: a free run in the oscillatory test."
  - file: figures/wavenet/fig18.svg
    comment: "wavenet, Fig. 18: FitzHugh–Nagumo–Rinzel, Paradigm II: a free run in the stepwise test, with a normalised target and μ chosen on validation."
  - file: figures/wavenet/fig19.svg
    comment: "wavenet, Fig. 19: FitzHugh–Nagumo–Rinzel, Paradigm II: a free run in the oscillatory test, with a normalised target and μ chosen on validation."
  - file: figures/wavenet/fig20.svg
    comment: "wavenet, Fig. 20: Bifurcation diagram of the Morris–Lecar model."
  - file: figures/wavenet/fig21.svg
    comment: "wavenet, Fig. 21: Bifurcation diagram of the FitzHugh–Nagumo model."
  - file: figures/wavenet/fig22.svg
    comment: "wavenet, Fig. 22: Bifurcation diagram of the FitzHugh–Nagumo–Rinzel model."
  - file: figures/wavenet/fig23.svg
    comment: "wavenet, Fig. 23: Bifurcation diagram of the Wang model."
  - file: figures/wavenet/table1.csv
    comment: "wavenet, Table 1: The stepwise test currents."
  - file: figures/wavenet/table2.csv
    comment: "wavenet, Table 2: The oscillatory test currents."
  - file: figures/wavenet/table3.csv
    comment: "wavenet, Table 3: The frame of each network."
  - file: figures/wavenet/table4.csv
    comment: "wavenet, Table 4: Paradigm I: the published scores, ours, and their spread over other seeds."
  - file: figures/wavenet/table5.csv
    comment: "wavenet, Table 5: Paradigm II: the published scores, ours, and their spread over other seeds."
  - file: figures/wavenet/frames.csv
    comment: "wavenet, Added: all frames: The twelve frames of the study, failures included."
  - file: figures/wavenet/seeds.svg
    comment: "wavenet, Added: seeds: The error of the voltage at each test seed."
  - file: figures/wavenet/noise.csv
    comment: "wavenet, Added: noise control: The stepwise error with and without the network, and under each kind of parameter noise."
  - file: figures/wavenet/variants.csv
    comment: "wavenet, Added: three dimensions: Every candidate for Paradigm II of the FitzHugh–Nagumo–Rinzel model."
  - file: figures/rmm/fig01.svg
    comment: "rmm, Fig. 1: The half-centre oscillator, the model of one of its cells, and the data."
  - file: figures/rmm/table1.csv
    comment: "rmm, Table 1: Parameters of the dynamic clamp."
  - file: figures/rmm/fig02.svg
    comment: "rmm, Fig. 2: Teacher forcing: the effect of the number of batches and of shuffling, and the middle seed's forecast."
  - file: figures/rmm/fig03.svg
    comment: "rmm, Fig. 3: Multiple shooting: shots early and late in training, the effect of their length, and the middle seed's forecast."
  - file: figures/rmm/fig04.svg
    comment: "rmm, Fig. 4: Generalised teacher forcing: the effect of the gain, a free run, and the observer."
  - file: figures/rmm/fig05.svg
    comment: "rmm, Fig. 5: Predicted voltages and synaptic currents after teacher forcing, multiple shooting, and teacher forcing with the conductance prior."
  - file: figures/rmm/fig06.svg
    comment: "rmm, Fig. 6: Frequency-dependent conductances and candidate bifurcations, learned and true."
  - file: figures/rmm/scores.csv
    comment: "rmm, Figs 2 to 5: Validation and test scores of every setting over its seeds."
  - file: figures/rmm/scales.csv
    comment: "rmm, Figs 2 to 4: The sweeps of this run beside the stored ones at the paper's full size, and where they disagree."
  - file: figures/rmm/bifurcations.csv
    comment: "rmm, Fig. 6: Candidate bifurcations, learned and true."
  - file: figures/dic/fig01.svg
    comment: "dic, Fig. 1: The pipeline: a learned posterior over two DICs, then compensation."
  - file: figures/dic/fig02.svg
    comment: "dic, Fig. 2: Burst descriptors (A) and spiking rate (B) over the plane of DICs, and the appendix's entropy of classes (C)."
  - file: figures/dic/fig06.svg
    comment: "dic, Fig. 6: The box of targets (A), and the shares of the classes with and without noise (B)."
  - file: figures/dic/table1.csv
    comment: "dic, Table 1: Mean absolute errors of the descriptor head on clean trains of fresh STG neurons."
  - file: figures/dic/heads.csv
    comment: "dic, Table 1 (extended): Both families and both recipes, on clean and noisy trains."
  - file: figures/dic/fig03.svg
    comment: "dic, Fig. 3: Traces (A) and conductances (B) of populations made from a spiking and a bursting train."
  - file: figures/dic/fig04.svg
    comment: "dic, Fig. 4: Posteriors at four targets (dots), and the descriptors of input and output populations."
  - file: figures/dic/fig05.svg
    comment: "dic, Fig. 5: Transfer to the DA model: the test of Fig. 4 (A), traces (B) and conductances (C)."
  - file: figures/dic/replicas.csv
    comment: "dic, Figs 4 and 5A (by target): How far the outputs are from the inputs at each target, with the networks of the paper's recipe."
  - file: figures/dic/round-trips.csv
    comment: "dic, Figs 4 and 5A (extended): The end-to-end test over each family's whole box."
  - file: figures/dic/calibration.svg
    comment: "dic, Appendix: Expected coverage, TARP and rank histograms."
  - file: figures/dic/iteration.svg
    comment: "dic, Appendix: Residuals, and the spread of firing at random targets, under linear and iterative compensation."
  - file: figures/dic/thresholds.svg
    comment: "dic, Appendix: Thresholds and DICs of neurons with freely drawn conductances."
  - file: figures/dic/real.svg
    comment: "dic, Beyond the paper: Populations made from a crab's LP neuron and from a Purkinje cell."
  - file: figures/dic/real.csv
    comment: "dic, Beyond the paper: How those populations fire beside the real trains, and the warnings that each train drew."
  - file: figures/compare/fig01.svg
    comment: "compare, Summary: Spike timing of every method's default fit on real cells, one point per seed. This comparison is ours, not a paper's."
  - file: figures/compare/table1.csv
    comment: "compare, Scores: All scores on the test stretches: the median over seeds, with the range."
  - file: figures/compare/fig02.svg
    comment: "compare, Forecasts: HVC cell A, fitted on one epoch and forecast on another (recorded by Meliza et al. 2014)."
  - file: figures/compare/fig03.svg
    comment: "compare, Spikes: The spikes of HVC cell A and of every fitted model."
  - file: figures/compare/fig04.svg
    comment: "compare, Currents: The ionic currents of RPDA's model of HVC cell A."
  - file: figures/compare/fig05.svg
    comment: "compare, Noise: Spike timing on four raphe cells under noise, with one seed (recorded for Harkin et al. 2023)."
  - file: figures/compare/table2.csv
    comment: "compare, Noise scores: All scores on the raphe cells' ten test repeats."
  - file: figures/compare/fig06.svg
    comment: "compare, Steps: Count error on the held-out sweeps of step families, with one seed, beside interpolation."
  - file: figures/compare/table3.csv
    comment: "compare, Step scores: Count error, and the median error of each feature, on the step families."
  - file: figures/compare/fig07.svg
    comment: "compare, Features: The f–I curve and other features of an adapting cell (recorded by Scott W Harden), and of the best three models."
