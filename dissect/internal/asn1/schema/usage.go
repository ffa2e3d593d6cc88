package schema

import (
	"slices"
	"time"

	"starhash/dissect/internal/model"
)

// usages says who may invoke each SS operation and where (GSM 04.80 4.2.2 and table 4.1), and how late its answer may come.
var usages = []struct {
	invoker  model.Invoker
	scope    model.Scope
	deadline time.Duration
	codes    []int
}{
	{model.ByMS, model.CallIndependent, 0, []int{10, 11, 12, 13, 14, 17, 54, 59, 76, 77, 104, 105, 107, 113, 115}},
	{model.ByNetwork, model.CallIndependent, 0, []int{18, 38, 60, 61, 106, 108, 110, 111, 112, 114, 116}},
	{model.ByMS, model.CallIndependent | model.CallRelated, 0, []int{19}},
	{model.ByEither, model.CallIndependent, 0, []int{109}},
	{model.ByNetwork, model.CallRelated, 0, []int{16}},
	{model.ByMS, model.CallRelated, 0, []int{117, 119, 120}},
	{model.ByEither, model.CallRelated, 0, []int{118}},
	{model.ByMS, model.CallRelated, 30 * time.Second, []int{121, 122, 123, 124}},
	{model.ByNetwork, model.CallRelated, 40 * time.Second, []int{125}},
	{model.ByMS, model.CallRelated, 15 * time.Second, []int{126}},
}

// usualTimer is the maximum of class m (TS 29.002 17.1.2). otherTimers holds the maximum of each operation that has another, in any release.
const usualTimer = 30 * time.Second

var otherTimers = map[time.Duration][]int{
	10 * time.Second: {28, 33, 34, 35, 38, 41, 42, 47, 48, 49, 52, 55, 63, 64, 118},
	15 * time.Second: {126},
	20 * time.Second: {104, 105, 106, 108, 109, 110, 111, 112, 114, 116},
	40 * time.Second: {125},
	5 * time.Minute:  {107, 113, 115},
	10 * time.Minute: {17, 21, 44, 46, 59, 60, 61, 75, 83},
	38 * time.Hour:   {29, 40},
}

func timerOf(code int) time.Duration {
	for timer, codes := range otherTimers {
		if slices.Contains(codes, code) {
			return timer
		}
	}
	return usualTimer
}

var purposes = map[string]model.Purpose{
	"getPassword": model.AsksPassword, "registerPassword": model.ChangesPassword, "beginSubscriberActivity": model.NamesSubscriber,
	"negativePW-Check": model.WrongPassword, "numberOfPW-AttemptsViolation": model.PasswordLocked,
}

func (o *Operation) number() model.Number { return model.Number{Value: int32(o.Code), Present: true} }

func describeErrors(table *Table) *Table {
	for _, e := range table {
		if e != nil {
			e.AsError = &model.ErrorType{Name: e.Name, Code: e.number(), Purpose: purposes[e.Name]}
		}
	}
	return table
}

func describeOperations(table *Table) *Table {
	for _, o := range table {
		if o == nil {
			continue
		}
		t := &model.OperationType{Name: o.Name, Code: o.number(), Purpose: purposes[o.Name], NoAnswer: o.manner == unanswered, Errors: []string{}}
		t.Timer = timerOf(o.Code)
		for _, code := range o.errors {
			t.Errors = append(t.Errors, Errors[code].Name)
		}
		for _, usage := range usages {
			if slices.Contains(usage.codes, o.Code) {
				t.Invoker, t.Scope, t.Deadline = usage.invoker, usage.scope, usage.deadline
			}
		}
		o.AsOperation = t
	}
	return table
}
