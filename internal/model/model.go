// Package model reads a model file, and every file that it names, into one checked, typed Model.
package model

import (
	"encoding/json"

	"github.com/thiele-life/thiele/internal/gaussian"
	"github.com/thiele-life/thiele/internal/lookup"
	"github.com/thiele-life/thiele/internal/policy"
	"github.com/thiele-life/thiele/internal/policyfile"
	"github.com/thiele-life/thiele/internal/problem"
	"github.com/thiele-life/thiele/mortality"
)

// Format is the version of the model file that this release writes and reads.
const Format = 1

// Limits on what a model may ask for.
const (
	MaxScenarios = 100_000_000
	maxNesting   = 16
	maxTreaties  = 64
	maxFileSize  = 4 << 20
)

// Model is everything that a model file says.
type Model struct {
	File     string
	Title    string
	Policies *policy.Set
	Timing   Timing
	Contract Contract
	Basis    *Basis
	Pricing  Pricing
	Pandemic *Pandemic // nil if there is none
	Risks    Risks
	Treaties []Treaty
	Surplus  Surplus

	Lookups  []*lookup.Node      // every assumption that a policy is looked up in
	Resolved json.RawMessage     // the file after --set, with defaults filled in
	Settings []Setting           // the same, key by key
	Inputs   []Input             // the files that were read
	Columns  []policyfile.Column // how the policy file's headings were understood
	Warnings []string

	lines map[string]int
}

// Problem returns an input error at a key of the model file.
func (m *Model) Problem(key, message string) problem.Problem {
	return locate(m.File, m.lines, key, message)
}

// Setting is one key with the value in force.
type Setting struct {
	Key     string `json:"key"`
	Value   string `json:"value"`
	Default bool   `json:"default"`
}

// Input is a file that the model read.
type Input struct {
	Role      string   `json:"role"`
	File      string   `json:"file"`
	SHA256    string   `json:"sha256"`
	Decisions []string `json:"-"`
	Path      string   `json:"-"`
}

// ClaimTime is when a death claim is paid.
type ClaimTime uint8

// The claim times, in the order of claimTimes.
const (
	YearEnd ClaimTime = iota
	StepEnd
	StepMiddle
	StepStart
)

var claimTimes = []string{"year_end", "step_end", "step_middle", "step_start"}

// String returns the claim time as a model file spells it.
func (c ClaimTime) String() string { return claimTimes[c] }

// Timing is the [timing] table.
type Timing struct {
	StepsPerYear int // 0 for the fewest that fit
	Claims       ClaimTime
	SpreadLapses bool
	Fractional   mortality.Fractional
	AfterPremium bool
	Continuous   bool
	EulerStep    float64 // years; 0 for the accurate solver
	Years        int     // 0 to run to the end
}

// Contract is the [contract] table. An assumption that was left out, and has no default, is nil.
type Contract struct {
	DeathBenefitFactor *lookup.Node
	SurrenderValue     *lookup.Node
	PremiumPer1000     *lookup.Node
	RenewalAge         *lookup.Node
	RenewalPremium     *lookup.Node
	LimitShare         *lookup.Node
	LimitMultiple      *lookup.Node
	LoanInterest       *lookup.Node
}

// Basis is a set of assumptions: the [basis] table, or what [pricing] makes of it.
type Basis struct {
	Interest        Interest
	Mortality       *lookup.Node
	MortalityFactor *lookup.Node
	Improvement     *lookup.Node
	Lapse           *lookup.Node
	Expenses        Expenses
}

// Interest is a basis's interest. Rates gives expected discount factors under every form.
type Interest struct {
	Rates   *lookup.Node
	Process *gaussian.Process // or nil
	Paths   [][]float64       // a scenario file's discount factors to each year end from 0, or nil
}

// Random reports whether simulations draw interest paths.
func (i *Interest) Random() bool { return i.Process != nil || i.Paths != nil }

// Expenses is the [basis.expenses] table.
type Expenses struct {
	Acquisition, Maintenance, Inflation, Commission, PremiumTax, Claim *lookup.Node
}

// Pricing is the [pricing] table.
type Pricing struct {
	Basis      *Basis // the same pointer as the model's, unless a key replaces part of it
	Loading    *lookup.Node
	Percentile float64 // 0 for the equivalence premium
}

// Pandemic is the [pandemic] table.
type Pandemic struct {
	Years                                          int
	InfectionRate, InfectionFactor                 *lookup.Node
	InfectedMortality, Severity, LongTermMortality *lookup.Node
	LapseFactor, InterestShift                     *lookup.Node
}

// Risks is the [risks] table. The volatilities and the trend vary by projection year at most.
type Risks struct {
	Given           bool
	Scenarios       int
	Seed            uint64
	RandomLives     bool
	Underwriting    float64
	Volatility      *lookup.Node
	Trend           *lookup.Node
	Catastrophes    []Catastrophe
	LapseVolatility *lookup.Node
	Antiselection   *lookup.Node
}

// Catastrophe is one kind of mortality shock.
type Catastrophe struct {
	Probability, Factor float64
	Years               int
}

// The kinds of treaty.
const (
	Excess     = "excess"
	QuotaShare = "quota_share"
	Refund     = "refund"
	StopLoss   = "stop_loss"
)

// Treaty is one [[treaties]] entry.
type Treaty struct {
	Name, Kind             string
	Premium, Share         float64
	Retention              float64
	Margin, Attachment     float64
	CarryForward, Clawback bool
}

// The surplus methods.
const (
	Auto       = "auto"
	Recursion  = "recursion"
	Simulation = "simulation"
)

// Surplus is the [surplus] table.
type Surplus struct {
	Given         bool
	InitialAssets float64
	FromReserve   bool // the initial assets are the gross reserve
	Method        string
}
