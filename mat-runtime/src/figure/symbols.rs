//! The characters that TeX commands stand for.

/// Pairs of a command and its text, separated by blanks.
const SYMBOLS: &str = "\
    alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι \
    kappa κ lambda λ mu μ nu ν xi ξ o ο pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ \
    upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω \
    pm ± mp ∓ times × div ÷ cdot · ast ∗ star ⋆ circ ∘ bullet • oplus ⊕ otimes ⊗ oslash ⊘ odot ⊙ \
    cap ∩ cup ∪ wedge ∧ vee ∨ neg ¬ surd √ int ∫ oint ∮ sum ∑ prod ∏ partial ∂ nabla ∇ infty ∞ \
    leq ≤ le ≤ geq ≥ ge ≥ neq ≠ ne ≠ ll ≪ gg ≫ approx ≈ sim ∼ simeq ≃ cong ≅ equiv ≡ propto ∝ \
    in ∈ ni ∋ notin ∉ subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇ forall ∀ exists ∃ emptyset ∅ \
    perp ⊥ bot ⊥ top ⊤ parallel ∥ mid | vert | lvert | rvert | Vert ‖ lVert ‖ rVert ‖ angle ∠ \
    leftarrow ← rightarrow → to → uparrow ↑ downarrow ↓ leftrightarrow ↔ mapsto ↦ \
    Leftarrow ⇐ Rightarrow ⇒ Leftrightarrow ⇔ longrightarrow → longleftarrow ← \
    langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ lbrace { rbrace } backslash \\ \
    ldots … dots … cdots ⋯ prime ′ dagger † degree ° deg ° textdegree ° textmu μ copyright © \
    aleph ℵ wp ℘ Re ℜ Im ℑ hbar ℏ ell ℓ AA Å aa å ss ß clubsuit ♣ diamondsuit ♦ heartsuit ♥ \
    spadesuit ♠ triangle △ square □ diamond ⋄";

pub(super) fn symbol(command: &str) -> Option<&'static str> {
    let mut words = SYMBOLS.split(' ');
    std::iter::from_fn(|| words.next().zip(words.next()))
        .find(|(name, _)| *name == command)
        .map(|(_, text)| text)
}

/// The combining character that a command puts on its argument.
pub(super) fn accent(command: &str) -> Option<char> {
    Some(match command {
        "hat" | "widehat" => '\u{302}',
        "tilde" | "widetilde" => '\u{303}',
        "bar" | "overline" => '\u{304}',
        "dot" => '\u{307}',
        "ddot" | "\"" => '\u{308}',
        "'" | "acute" => '\u{301}',
        "`" | "grave" => '\u{300}',
        "vec" => '\u{20d7}',
        _ => return None,
    })
}
