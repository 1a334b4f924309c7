// Package wavenet holds the experiments of Fisco-Compte et al. (2024). Where
// the paper and its code differ it follows the code, which gives the published
// numbers.
package wavenet
