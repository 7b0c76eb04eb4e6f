package latex

// The fonts that these tables switch to come with every installation of LaTeX.
const (
	t1  = `{\fontencoding{T1}\selectfont`
	msa = `\mbox{\usefont{U}{msa}{m}{n}\char`
	msb = `\mbox{\usefont{U}{msb}{m}{n}\char`
)

// textSymbols has what LaTeX would misread or refuse, and spells outside formulas.
var textSymbols = map[rune]string{
	// Brackets and a star are braced, or the \\ that ends the row before would take them as its argument.
	'[': "{[}", ']': "{]}", '*': "{*}",
	'\\': `\textbackslash{}`, '^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '"': `\texttt{"}`,
	'‐': "-", '‑': "-", '–': "{--}", '—': "{---}", '‘': "{`}", '’': "{'}", '“': "{``}", '”': "{''}",
	'…': `\ldots{}`, '„': t1 + `\quotedblbase}`, '«': t1 + `\guillemotleft}`, '»': t1 + `\guillemotright}`,
	'¡': "{!`}", '¿': "{?`}", '§': `\S{}`, '¶': `\P{}`, '†': `\dag{}`, '‡': `\ddag{}`, '©': `\copyright{}`,
	'®': `\textregistered{}`, '™': `\texttrademark{}`, '£': `\pounds{}`, '€': `\texteuro{}`, '‰': `\textperthousand{}`,

	// Latin letters that are no letter with an accent.
	'Ł': `{\L}`, 'ł': `{\l}`, 'Œ': `{\OE}`, 'œ': `{\oe}`, 'ı': `{\i}`, 'ȷ': `{\j}`, 'Ĳ': "IJ", 'ĳ': "ij",
	'Đ': t1 + `\DJ}`, 'đ': t1 + `\dj}`, 'Ð': t1 + `\DH}`, 'ð': t1 + `\dh}`, 'Þ': t1 + `\TH}`, 'þ': t1 + `\th}`,
	'Ŋ': t1 + `\NG}`, 'ŋ': t1 + `\ng}`,

	// Greek letters that look like Latin ones.
	'Α': "A", 'Β': "B", 'Ε': "E", 'Ζ': "Z", 'Η': "H", 'Ι': "I", 'Κ': "K", 'Μ': "M", 'Ν': "N", 'Ο': "O", 'Ρ': "P",
	'Τ': "T", 'Χ': "X",
}

// mathSymbols has what is spelled within a formula.
var mathSymbols = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ζ': `\zeta`, 'η': `\eta`,
	'θ': `\theta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'ο': "o",
	'π': `\pi`, 'ρ': `\rho`, 'σ': `\sigma`, 'ς': `\varsigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`,
	'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`, 'ϵ': `\epsilon`, 'ϑ': `\vartheta`, 'ϕ': `\phi`, 'ϖ': `\varpi`,
	'ϱ': `\varrho`, 'µ': `\mu`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`,
	'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`, '∆': `\Delta`,

	// Operators.
	'−': "-", '±': `\pm`, '∓': `\mp`, '×': `\times`, '÷': `\div`, '·': `\cdot`, '⋅': `\cdot`, '∗': `\ast`,
	'⋆': `\star`, '★': `\star`, '∘': `\circ`, '•': `\bullet`, '∙': `\bullet`, '∕': "/", '⁄': "/", '∖': `\setminus`,
	'⊕': `\oplus`, '⊖': `\ominus`, '⊗': `\otimes`, '⊘': `\oslash`, '⊙': `\odot`, '∩': `\cap`, '∪': `\cup`,
	'∧': `\wedge`, '∨': `\vee`, '¬': `\neg`, '∑': `\sum`, '∏': `\prod`, '∫': `\int`, '∮': `\oint`, '√': `\surd`,
	'∇': `\nabla`, '∂': `\partial`, '⊤': `\top`, '⊥': `\bot`,

	// Relations and arrows.
	'<': "<", '>': ">", '≤': `\leq`, '≥': `\geq`, '≪': `\ll`, '≫': `\gg`, '≈': `\approx`, '∼': `\sim`, '≃': `\simeq`,
	'≅': `\cong`, '≡': `\equiv`, '≠': `\neq`, '≍': `\asymp`, '∝': `\propto`, '≔': ":=", '≺': `\prec`, '≻': `\succ`,
	'⪯': `\preceq`, '⪰': `\succeq`, '≼': msa + `"34}`, '≽': msa + `"3C}`, '≲': msa + `"2E}`, '≳': msa + `"26}`,
	'⩽': msa + `"36}`, '⩾': msa + `"3E}`, '≜': msa + `"2C}`,
	'∈': `\in`, '∉': `\notin`, '∋': `\ni`, '⊂': `\subset`, '⊃': `\supset`, '⊆': `\subseteq`, '⊇': `\supseteq`,
	'→': `\to`, '←': `\leftarrow`, '↔': `\leftrightarrow`, '↑': `\uparrow`, '↓': `\downarrow`, '↦': `\mapsto`,
	'⇒': `\Rightarrow`, '⇐': `\Leftarrow`, '⇔': `\Leftrightarrow`, '↗': `\nearrow`, '↘': `\searrow`,

	// Brackets and the rest.
	'|': "|", '∣': "|", '‖': `\|`, '∥': `\|`, '⟨': `\langle`, '⟩': `\rangle`,
	'⌊': `\lfloor`, '⌋': `\rfloor`, '⌈': `\lceil`, '⌉': `\rceil`,
	'∞': `\infty`, '∅': `\emptyset`, '∀': `\forall`, '∃': `\exists`, 'ℓ': `\ell`, 'ħ': `\hbar`, 'ℏ': `\hbar`,
	'ℵ': `\aleph`, 'ℜ': `\Re`, 'ℑ': `\Im`, '⋯': `\cdots`, '′': "'", '″': "''", '°': `{}^\circ`,
	'½': `\frac12`, '⅓': `\frac13`, '⅔': `\frac23`, '¼': `\frac14`, '¾': `\frac34`, '✓': msa + `"58}`,
	'𝕜': msb + `"7C}`,
}

// accents has the commands for a combining mark, outside a formula and within one.
var accents = map[rune]struct{ text, math string }{
	'\u0300': {"\\`", `\grave`}, '\u0301': {`\'`, `\acute`}, '\u0302': {`\^`, `\hat`}, '\u0303': {`\~`, `\tilde`},
	'\u0304': {`\=`, `\bar`}, '\u0305': {"", `\overline`}, '\u0306': {`\u`, `\breve`}, '\u0307': {`\.`, `\dot`},
	'\u0308': {`\"`, `\ddot`}, '\u030a': {`\r`, `\mathring`}, '\u030b': {`\H`, ""}, '\u030c': {`\v`, `\check`},
	'\u0323': {`\d`, ""}, '\u0326': {`\textcommabelow`, ""}, '\u0327': {`\c`, ""},
	'\u0328': {`\UseTextAccent{T1}{\k}`, ""}, '\u0331': {`\b`, ""}, '\u0338': {"", `\not`}, '\u20d7': {"", `\vec`},
}

// The characters of exponents and of indices.
const (
	raised  = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ"
	lowered = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ"
)

// alphabets has the styled letters of mathematics. Unicode had some of them elsewhere before it had the ranges.
var alphabets = []struct {
	first, last rune
	older       string
	format      string
}{
	{'𝐀', '𝐳', "", `$\mathbf{%s}$`},
	{'𝟎', '𝟗', "", `$\mathbf{%s}$`},
	{'𝐴', '𝑧', "ℎ", `$%s$`},
	{'𝛼', '𝜕', "", `$%s$`},
	{'𝑨', '𝒛', "", `{\boldmath$%s$}`},
	{'𝒜', '𝒵', "ℬℰℱℋℐℒℳℛ", `$\mathcal{%s}$`},
	{'𝔸', '𝕐', "ℂℍℕℙℚℝℤ", `{\usefont{U}{msb}{m}{n}%s}`},
}
