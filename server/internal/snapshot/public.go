package snapshot

import (
	"context"
	"io"
	"slices"

	"starhash/dissect"
	"starhash/internal/screen"
)

// PublicTexts holds the texts of one transaction that are public screens, as they were captured.
type PublicTexts []string

// Has tells whether a masked text shows nothing but the letters of one of them.
func (p PublicTexts) Has(masked string) bool {
	shown := []rune(masked)
	return slices.ContainsFunc(p, func(text string) bool {
		original := []rune(text)
		return len(shown) <= len(original) &&
			slices.EqualFunc(shown, original[:len(shown)], func(a, b rune) bool { return a == b || a == 'x' })
	})
}

// FindPublicTexts gives those of each transaction that ids names. It reads the capture twice, and so needs no index.
func FindPublicTexts(
	ctx context.Context, open func() (io.ReadCloser, error), options dissect.Options, ids map[string]bool,
) (map[string]PublicTexts, error) {
	eachText := func(visit func(t *dissect.Transaction, text string)) error {
		file, err := open()
		if err != nil {
			return err
		}
		defer file.Close()
		query := dissect.Query{Options: options}
		_, err = dissect.ScanTransactions(ctx, file, query, func(t *dissect.Transaction) error {
			for _, o := range t.Operations {
				if text := screen.Sent(o.Name, o.Text, o.AnswerText); text != "" {
					visit(t, text)
				}
			}
			return nil
		})
		return err
	}
	texts, audiences := map[string]PublicTexts{}, map[screen.Screen]*screen.Audience{}
	err := eachText(func(t *dissect.Transaction, text string) {
		if ids[t.ID] {
			texts[t.ID] = append(texts[t.ID], text)
			audiences[screen.Of(text)] = new(screen.Audience)
		}
	})
	if err != nil || len(texts) == 0 {
		return nil, err
	}
	err = eachText(func(t *dissect.Transaction, text string) {
		if audience := audiences[screen.Of(text)]; audience != nil {
			audience.Add(t.IMSI, t.MSISDN)
		}
	})
	for id := range texts {
		texts[id] = slices.DeleteFunc(texts[id], func(text string) bool { return !audiences[screen.Of(text)].Public() })
	}
	return texts, err
}
