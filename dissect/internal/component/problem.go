package component

import "starhash/dissect/internal/field"

// Problem is the problem code of a reject (GSM 04.80 3.6.7). The zero value is none.
type Problem struct{ class, code uint8 }

func problemField(name string, codes ...string) *field.Def {
	names := field.Names{}
	for code, text := range codes {
		names[int64(code)] = text
	}
	return field.Uint("gsm_old."+name, name, field.Structural).Named(names).Headline(field.RankMessage)
}

// Tables 3.14 to 3.17, by the number of the problem's tag.
var problemFields = [...]*field.Def{
	problemField("generalProblem", "unrecognizedComponent", "mistypedComponent", "badlyStructuredComponent"),
	problemField("invokeProblem", "duplicateInvokeID", "unrecognizedOperation", "mistypedParameter", "resourceLimitation",
		"initiatingRelease", "unrecognizedLinkedID", "linkedResponseUnexpected", "unexpectedLinkedOperation"),
	problemField("returnResultProblem", "unrecognizedInvokeID", "returnResultUnexpected", "mistypedParameter"),
	problemField("returnErrorProblem", "unrecognizedInvokeID", "returnErrorUnexpected", "unrecognizedError",
		"unexpectedError", "mistypedParameter"),
}

// Name gives the ASN.1 identifier.
func (p Problem) Name() string {
	if p.class == 0 {
		return ""
	}
	return problemFields[p.class-1].Names.Of(int64(p.code))
}

// OfAnswer tells that a result or an error was rejected, so the invoke ID is the rejecting side's own.
func (p Problem) OfAnswer() bool { return p.class > 2 }
