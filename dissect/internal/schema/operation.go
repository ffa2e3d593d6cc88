package schema

import (
	"slices"
	"strconv"
	"time"

	"starhash/dissect/internal/field"
)

// Codes of the operations and errors that rules and key sequences single out.
const (
	RegisterSS              = 10
	EraseSS                 = 11
	ActivateSS              = 12
	DeactivateSS            = 13
	InterrogateSS           = 14
	RegisterPassword        = 17
	GetPassword             = 18
	ProcessUSSData          = 19
	BeginSubscriberActivity = 54
	ProcessUSSRequest       = 59
	USSRequest              = 60
	USSNotify               = 61
	AnyTimeModification     = 65

	NegativePasswordCheck     = 38
	PasswordAttemptsViolation = 43
)

// Invoker says which side of the radio interface may invoke an operation.
type Invoker uint8

// The invokers of GSM 04.80 4.2.2.
const (
	Either Invoker = iota
	MS
	Network
)

// Scope says where an SS operation may be used. It is 0 for the rest of MAP.
type Scope uint8

// The scopes of GSM 04.80 table 4.1.
const (
	CallRelated Scope = 1 << iota
	CallIndependent
)

// Operation is an operation or an error; an error's parameter is its Argument.
type Operation struct {
	Code             int
	Name             string
	Argument, Result *Type
	// Older is the form of MAP versions 1 and 2, if there is another.
	Older *Operation
	use
	manner manner
	errors []int
}

type use struct {
	Invoker Invoker
	Scope   Scope
	// Timer is the latest that the answer may come, or 0.
	Timer time.Duration
}

type manner uint8

const (
	usual manner = iota
	argumentOptional
	unanswered
)

func operation(code int, name string, argument, result *Type, how manner, errors ...int) *Operation {
	return &Operation{Code: code, Name: name, Argument: argument, Result: result, manner: how, errors: errors, use: uses[code]}
}

// NeedsArgument tells whether an invoke without a parameter is mistyped.
func (o *Operation) NeedsArgument() bool {
	return o.Argument != nil && o.manner != argumentOptional && (o.Older == nil || o.Older.NeedsArgument())
}

// AnswerDue tells whether an invoke expects an answer.
func (o *Operation) AnswerDue() bool { return o.manner != unanswered }

// Allows tells whether any release lets the operation fail with the error.
func (o *Operation) Allows(errorCode int) bool { return slices.Contains(o.errors, errorCode) }

// Errors lists the codes that Allows accepts.
func (o *Operation) Errors() []int { return o.errors }

var uses = map[int]use{
	10: {MS, CallIndependent, 0}, 11: {MS, CallIndependent, 0}, 12: {MS, CallIndependent, 0},
	13: {MS, CallIndependent, 0}, 14: {MS, CallIndependent, 0}, 17: {MS, CallIndependent, 0},
	18: {Network, CallIndependent, 0}, 19: {MS, CallIndependent | CallRelated, 0}, 38: {Network, CallIndependent, 0},
	54: {MS, CallIndependent, 0}, 59: {MS, CallIndependent, 0}, 60: {Network, CallIndependent, 0},
	61: {Network, CallIndependent, 0}, 76: {MS, CallIndependent, 0}, 77: {MS, CallIndependent, 0},

	104: {MS, CallIndependent, 0}, 105: {MS, CallIndependent, 0}, 106: {Network, CallIndependent, 0},
	107: {MS, CallIndependent, 0}, 108: {Network, CallIndependent, 0}, 109: {Either, CallIndependent, 0},
	110: {Network, CallIndependent, 0}, 111: {Network, CallIndependent, 0}, 112: {Network, CallIndependent, 0},
	113: {MS, CallIndependent, 0}, 114: {Network, CallIndependent, 0}, 115: {MS, CallIndependent, 0},
	116: {Network, CallIndependent, 0},

	16: {Network, CallRelated, 0}, 117: {MS, CallRelated, 0}, 118: {Either, CallRelated, 0},
	119: {MS, CallRelated, 0}, 120: {MS, CallRelated, 0},
	121: {MS, CallRelated, 30 * time.Second}, 122: {MS, CallRelated, 30 * time.Second},
	123: {MS, CallRelated, 30 * time.Second}, 124: {MS, CallRelated, 30 * time.Second},
	125: {Network, CallRelated, 40 * time.Second}, 126: {MS, CallRelated, 15 * time.Second},
}

// Table finds operations or errors by code.
type Table [128]*Operation

// The tables. The codes of TS 24.080 and MAP do not collide.
var (
	Operations = merge(currentOperations, olderOperations)
	Errors     = merge(currentErrors, olderErrors)
)

func merge(current, older []*Operation) *Table {
	table := new(Table)
	for _, o := range current {
		table[o.Code] = o
	}
	for _, o := range older {
		if table[o.Code] == nil {
			table[o.Code] = o
		} else {
			table[o.Code].Older = o
		}
	}
	return table
}

// Find gives nil for a code that no release defines.
func (t *Table) Find(code int) *Operation {
	if code < 0 || code >= len(t) {
		return nil
	}
	return t[code]
}

// Names gives the name of each code.
func (t *Table) Names() field.Names {
	all := names{}
	for code, o := range t {
		if o != nil {
			all[int64(code)] = o.Name
		}
	}
	return all
}

// Name gives the name of a code, or else its number.
func (t *Table) Name(code int32) string {
	if known := t.Find(int(code)); known != nil {
		return known.Name
	}
	return strconv.Itoa(int(code))
}
