# Every paragraph of the two sections, in our own words. tools/conformance.py makes docs/conformance.md from
# this and from the rulesets' citations.
#   also: parts that carry the paragraph out, but cite another.
#   no_step: why the paragraph, or the rest of it, needs none.
format: 1
rules: nprr1311
sections:
  6.5.7.3.1:
    title: The adders
    source: NPRR1311's PUCT Report of 2026-03-26
    paragraphs:
      (1): {about: The categories that count, no_step: It only introduces its items.}
      (1)(a): {about: RUC units that did not opt out}
      (1)(b): {about: On-line RMR units and contracted capacity}
      (1)(c): {about: Load Resources that are not controllable}
      (1)(d): {about: ERS}
      (1)(e): {about: "DC Tie imports in an EEA, with a cap"}
      (1)(f): {about: DC Tie exports for another grid's emergency}
      (1)(g): {about: Block Load Transfers into ERCOT in an EEA}
      (1)(h): {about: Block Load Transfers for another grid's emergency}
      (1)(i): {about: Firm Load shed in EEA Level 3}
      (2): {about: The pricing run happens where a category is active, also: [energy_adder, service_adder]}
      (2)(a): {about: RUC and RMR units may be dispatched down to 0 MW}
      (2)(a)(i): {about: RUC and RMR units' LSL and LDL become 0, also: [pricing_ldl]}
      (2)(a)(ii): {about: RUC and RMR units offer no Ancillary Services}
      (2)(a)(iii): {about: The first step offers RUC and RMR units at the penalty price}
      (2)(b): {about: A Combined Cycle Train that RUC moved to a larger configuration}
      (2)(b)(i): {about: The train's LSL and LDL fall to the HSL of its QSE's configuration, also: [pricing_ldl]}
      (2)(b)(ii): {about: The train keeps only the services of its QSE's configuration, also: [pricing_capability]}
      (2)(b)(iii): {about: The first step offers the train's added MW at the penalty price, also: [penalty_offer]}
      (2)(c): {about: Which other generators have their limits widened}
      (2)(c)(i): {about: A generator's widened LDL}
      (2)(c)(ii): {about: A generator's widened HDL}
      (2)(d): {about: Which ESRs have their limits widened}
      (2)(d)(i): {about: "An ESR's LDL widens, unless its Base Point is at LDL", also: [sits_on_ldl, widened_ldl]}
      (2)(d)(ii): {about: "An ESR's HDL widens, unless its Base Point is at HDL", also: [sits_on_hdl, widened_hdl]}
      (2)(e): {about: Which CLRs have their limits widened}
      (2)(e)(i): {about: A CLR's widened LDL, also: [widened_ldl]}
      (2)(e)(ii): {about: A CLR's widened HDL, also: [widened_hdl]}
      (2)(f):
        about: Load Resources are added to GTBD, with a bid curve
        no_step: TAC's yearly review of the curve sets no price.
      (2)(g):
        about: ERS is added to GTBD, and phases out after recall
        no_step: How RHours is changed sets no price; a new value is a dated parameter.
      (2)(h): {about: DC Tie imports are added to GTBD}
      (2)(i): {about: DC Tie exports are subtracted from GTBD}
      (2)(j): {about: Transfers into ERCOT are added to GTBD}
      (2)(k): {about: Transfers out of ERCOT are subtracted from GTBD}
      (2)(l): {about: The pricing run's first SCED}
      (2)(m): {about: The pricing run's mitigation}
      (2)(n): {about: The pricing run's second SCED}
      (2)(o): {about: The energy adder}
      (2)(p): {about: Each service's adder}
  4.4.9.4.1:
    title: The Mitigated Offer Cap
    source: the text under the NPRR1315 companion's request
    paragraphs:
      (1): {about: The cap's formula and its variables}
      (1)(a): {about: Contracted resources are capped above VOLL}
      (1)(b): {about: ESRs are capped at RTSWCAP, no_step: The report that was due to TAC sets no price.}
      (1)(c): {about: Quick-start units}
      (1)(d): {about: Hydro}
      (1)(e): {about: Exceptional Fuel Cost may stand in for the index}
      (1)(e)(i): {about: The fuel price must exceed the index by a threshold}
      (1)(e)(ii): {about: The fuel price leaves out fixed costs, no_step: The QSE does that before it submits `costs.wafp`.}
      (1)(e)(iii): {about: What the fuel price may be based on}
      (1)(e)(iii)(A): {about: Actual fuel purchases, also: [wafp_basis_qualifies]}
      (1)(e)(iii)(B):
        about: A contract's price, with an offer from the QSE
        also: [wafp_basis_qualifies]
        no_step: The model assumes that the offer was built on that price.
      (1)(e)(iii)(C): {about: Purchases and a contract's price together, also: [wafp_basis_qualifies, wafp_purchases_suffice]}
      (1)(e)(iv): {about: Purchases must cover a share of the fuel}
      (1)(e)(v):
        about: The fuel price is submitted for each hour, and on time
        no_step: A case holds one SCED run, and only a price that ERCOT accepted for it.
      (1)(e)(vi):
        about: A projection agrees with the offer and the contracts
        no_step: It is a duty of the QSE, and a case holds no contracts.
      (1)(e)(vii): {about: A projection may miss the actual price, no_step: It requires nothing of anyone.}
      (1)(f): {about: The market monitor may be told, no_step: A notice sets no price.}
      (1)(g): {about: Submissions are posted the next day, no_step: A report sets no price.}
      (1)(h): {about: The QSE's first deadline for its calculation, no_step: A deadline sets no price.}
      (1)(i): {about: The QSE's last deadline for documents, no_step: A deadline sets no price.}
      (1)(j): {about: An officer attests to the cost, no_step: An attestation sets no price.}
      (1)(k): {about: ERCOT validates the cost, no_step: It happens after the Operating Day.}
      (1)(l): {about: Deadlines may be extended, no_step: A deadline sets no price.}
      (1)(m): {about: Documents are due only for mitigated hours, no_step: Paperwork sets no price.}
      (1)(n):
        about: Fuel contracts are filed in advance
        no_step: A case holds only a price that ERCOT accepted.
# What a later revision's text has beyond the parts that cite it.
remarks:
  nprr904: Its item (1)(g), curtailed imports for a neighbor's emergency, is part of `dc_tie_import_curtailment`.
  nprr1091: Its new (2)(a) needs no step of its own, since the category joins `relaxed`.
  nprr1105: Its text gives the category no step. The step here counts only on the other reading.
  nprr1279: It also trims the attestation and deletes (1)(m) and (1)(n), none of which sets a price.
  nprr1309: NPRR1238 claims the same letter.
  contract-caps: The items after its (1)(b) move down a letter.
  nprr1330: Its cap for RMR units is in 4.4.9.4.3.
  nprr826: Its cap for RMR units is in 4.4.9.4.3.
