package subscriber

import (
	"starhash/internal/report/explain"
	"starhash/internal/service"
)

// learnSettings takes in an operation on Ut, and tells whether it was one that shows settings.
// There a response holds those that were asked for, but a change is only confirmed, so its request holds them.
func (s State) learnSettings(e *explain.Exchange) bool {
	settings := e.Argument()
	if e.Name == "interrogateSS" {
		settings = e.Result()
	}
	if settings == nil || settings.Name != "settings" {
		return false
	}
	if e.Outcome != "result" {
		return true
	}
	for _, setting := range settings.Children {
		about := scope{basic: AnyGroup}.narrowed(setting)
		if e.Name == "eraseSS" && child(setting, "ss-Status") == nil {
			// A DELETE does not say what is left.
			s.update(about.code, about.basic, func(_ service.Code, v *Vector) { *v = Vector{Provisioned: v.Provisioned} })
			continue
		}
		// A setting lacks a status if it is off and does not show whether a number is still registered.
		if child(setting, "ss-Status") == nil {
			s.update(about.code, about.basic, func(code service.Code, v *Vector) { v.setDone(code, "deactivateSS", e.AnswerFrame) })
		}
		s.feature(about, setting, nil, e.AnswerFrame)
	}
	return true
}
