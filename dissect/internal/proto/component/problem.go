package component

import "starhash/dissect/internal/decode/field"

// firstAnswerProblem is the first of problemFields that rejects a result or an error.
const firstAnswerProblem = 2

func problemField(name string, codes ...string) *field.Def {
	names := field.Names{}
	for code, text := range codes {
		names[int64(code)] = text
	}
	return field.Uint("gsm_old."+name, name, field.Structural).Named(names).Headline(field.RankMessage)
}

// The problems of GSM 04.80 tables 3.14 to 3.17, by the number of the problem's tag.
var problemFields = [...]*field.Def{
	problemField("generalProblem", "unrecognizedComponent", "mistypedComponent", "badlyStructuredComponent"),
	problemField("invokeProblem", "duplicateInvokeID", "unrecognizedOperation", "mistypedParameter", "resourceLimitation",
		"initiatingRelease", "unrecognizedLinkedID", "linkedResponseUnexpected", "unexpectedLinkedOperation"),
	problemField("returnResultProblem", "unrecognizedInvokeID", "returnResultUnexpected", "mistypedParameter"),
	problemField("returnErrorProblem", "unrecognizedInvokeID", "returnErrorUnexpected", "unrecognizedError",
		"unexpectedError", "mistypedParameter"),
}
