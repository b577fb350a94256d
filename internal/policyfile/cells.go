package policyfile

import (
	"bytes"
	"strings"

	"github.com/thiele-life/thiele/internal/sheet"
)

// cell reads any cell of a column, and returns where it ends.
func (s *scanner) cell(text []byte, at, i, row int) int {
	c := &s.layout.columns[i]
	cell, end := sheet.Cut(text, at, s.table.Delimiter)
	if len(cell) != end-at {
		s.checkQuoted(text[at:end])
	}
	if len(cell) > sheet.MaxCell {
		s.rowFault, cell = sheet.LongCell, nil
	}
	if c.label >= 0 {
		s.label(c, cell, row)
	}
	switch {
	case c.meaning == id:
		if !sheet.Blank(string(cell)) {
			s.ids = append(s.ids, cell...)
		}
	case c.meaning == birthDate:
		s.born = cell
	case c.meaning == issueDate:
		s.issued = cell
	case c.meaning.isNumber():
		s.number(cell, i)
	}
	return end
}

// checkQuoted counts the lines within a cell, and catches two stray quotes that enclose rows.
func (s *scanner) checkQuoted(raw []byte) {
	lines := bytes.Count(raw, []byte{'\n'})
	s.cellLines += lines
	if lines > 0 && bytes.Count(raw, []byte{s.table.Delimiter}) >= lines*(len(s.layout.columns)-1) {
		s.rowFault = "a quote opens a cell that seems to take in the next rows; close it or remove it"
	}
}

func (s *scanner) label(c *column, cell []byte, row int) {
	labels := s.labels[c.label]
	if labels == nil {
		return
	}
	code := labels.code(cell)
	s.codes[c.label][row] = code
	if c.meaning == product {
		s.setProduct(labels, code)
	} else if c.ifFew && code >= fewLabels {
		s.labels[c.label] = nil
	}
}

// number reads a cell that may be anything but plain digits.
func (s *scanner) number(cell []byte, i int) {
	text, m := string(cell), s.layout.columns[i].meaning
	if value, ok := s.style.Parse(text); ok {
		s.values[m] = value
		if strings.HasSuffix(text, "%") && m != count {
			s.fail(m, "a percentage cannot stand here; write the value itself")
		}
	} else if !sheet.Blank(text) {
		s.wordForNumber(text, m)
	}
	s.numbers.Add(text)
	s.numbers.locate(s.line, i)
}

// wordForNumber reads the words that may stand for a frequency or a term.
func (s *scanner) wordForNumber(text string, m meaning) {
	switch m.inYears() {
	case frequency:
		if s.values[m] = float64(frequencyNamed(text)); s.values[m] == 0 {
			s.fail(m, badFrequency)
		}
		return
	case term, premiumTerm:
		if meansLife(text) {
			return
		}
	}
	s.fail(m, s.style.NotNumber(text))
}
