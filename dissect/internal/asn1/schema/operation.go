package schema

import (
	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// Codes of the operations that rules and key sequences single out.
const (
	RegisterSS            = 10
	EraseSS               = 11
	ActivateSS            = 12
	DeactivateSS          = 13
	InterrogateSS         = 14
	NotifySS              = 16
	RegisterPassword      = 17
	ProcessUSSData        = 19
	ProcessUSSRequest     = 59
	USSRequest            = 60
	USSNotify             = 61
	AnyTimeModification   = 65
	RegisterCCEntry       = 76
	EraseCCEntry          = 77
	CallDeflection        = 117
	AccessRegisterCCEntry = 119
)

// Operation is an operation or an error, with its types. An error's parameter is its Argument.
type Operation struct {
	Code             int
	Name             string
	Argument, Result *Type
	// Older is the form of MAP versions 1 and 2, if there is another.
	Older *Operation
	// AsOperation and AsError describe it to the correlator. Which one is set depends on its table.
	AsOperation *model.OperationType
	AsError     *model.ErrorType
	// Fields holds all that its parameters can show, in either form.
	Fields field.Family
	manner manner
	errors []int
}

type manner uint8

const (
	usual manner = iota
	argumentOptional
	unanswered
)

func operation(code int, name string, argument, result *Type, how manner, errors ...int) *Operation {
	return &Operation{Code: code, Name: name, Argument: argument, Result: result, manner: how, errors: errors}
}

// NeedsArgument tells whether an invoke without a parameter is mistyped.
func (o *Operation) NeedsArgument() bool {
	return o.Argument != nil && o.manner != argumentOptional && (o.Older == nil || o.Older.NeedsArgument())
}

// IsSS tells a supplementary service operation from the rest of MAP, and from errors.
func (o *Operation) IsSS() bool { return o.AsOperation != nil && o.AsOperation.Scope != 0 }

func (o *Operation) listFields() []*field.Def {
	defs, seen := append(ber.UnknownFields(), Segment), map[*Type]bool{nil: true}
	var add func(*Type)
	add = func(t *Type) {
		if seen[t] {
			return
		}
		seen[t], defs = true, append(defs, t.Self.Def)
		for _, slot := range t.Bits {
			defs = append(defs, slot.Def)
		}
		for _, f := range t.Fields {
			defs = append(defs, f.Def)
			add(f.Type)
		}
	}
	for form := o; form != nil; form = form.Older {
		add(form.Argument)
		add(form.Result)
	}
	return defs
}

// Table finds operations or errors by code.
type Table [128]*Operation

// The tables. The codes of TS 24.080 and MAP do not collide.
var (
	Errors     = describeErrors(merge(currentErrors, olderErrors))
	Operations = describeOperations(merge(currentOperations, olderOperations))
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
	for _, o := range table {
		if o != nil {
			o.Fields = field.NewFamily(o.listFields)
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

// Named gives the entry with a name, or nil.
func (t *Table) Named(name string) *Operation {
	for _, o := range t {
		if o != nil && o.Name == name {
			return o
		}
	}
	return nil
}
