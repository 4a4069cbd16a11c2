# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: amounts-before-rtc-b
title: What the adder paid and charged each QSE on its headroom, before RTC+B
status: parameters
only_without: service_adder
source: Protocols 6.7.5(3) to (7) and 6.7.6, as in May 2022
add:
  inputs:
    system_headroom_mw:
      cite: 6.7.6
      says: The system's headroom is that of all QSEs, less their responsibility, with the discount factor in it.
      mark: ercot
      unit: MW
      default: missing
    ruc_keeps_headroom:
      cite: 6.7.5(4)
      says: >-
        A case sets this to true for a RUC-committed Resource that cleared Day-Ahead for the hour, or was switched over
        to ERCOT for an EEA.
      mark: ercot
      of: resource
      default: false
      quiet: true
  parameters:
    reserve_discount_factor:
      cite: 6.7.5(7)
      says: ERCOT discounts headroom and responsibility by this factor. Its values were not found, so the model uses 1.
      mark: unconfirmed
      value: 1
      least: 0
    statuses_without_headroom:
      cite: 6.7.5(3)
      says: A Resource with one of these Resource Statuses has no headroom, unless it is starting up for Non-Spin.
      mark: ercot
      value: [ONTEST, STARTUP, SHUTDOWN]
    headroom_least_share_of_lsl:
      cite: 6.7.5(3)
      says: A Generation Resource whose output is below this fraction of its LSL has no headroom.
      mark: ercot
      value: 0.95
    load_headroom_limit:
      cite: 6.7.5(7)
      says: A QSE's Load Resources that are not CLRs have at most this many times their responsibility as headroom.
      mark: ercot
      value: 1.5
    ecrs_is_a_responsibility:
      cite: 6.7.5(7)
      says: While this is true, ECRS counts as RRS does. That it did so from its first day is inferred.
      mark: unconfirmed
      values:
        - {value: false}
        - {from: 2023-06-10, value: true}
    load_nonspin_is_left_out:
      cite: 6.7.5(7)
      says: While this is true, the Non-Spin of any Load Resource is left out of responsibility, as NPRR1093 has it.
      mark: ercot
      values:
        - {value: false}
        - {from: 2022-05-27, value: true}
  steps:
    is_controllable_load:
      cite: 6.7.5(7)
      says: A Load Resource is a CLR if SCED dispatches it, or if its Resource Status says so.
      mark: ercot
      value: kind == 'clr' or kind == 'load' and status in ['ONCLR', 'ONRGL']
    responsive_mw:
      cite: 6.7.5(7)
      says: A Resource's responsive responsibility is its RRS of every kind, and its ECRS once that counts.
      mark: ercot
      value: >-
        default(as_mw.rrs, 0) + default(as_mw.rrs_ffr, 0) + default(as_mw.rrs_ufr, 0)
        + (default(as_mw.ecrs, 0) if ecrs_is_a_responsibility else 0)
    has_headroom:
      cite: 6.7.5(3)
      says: >-
        An On-Line Resource has headroom, unless it is nuclear, an RMR Resource, on test, starting up, shutting down or
        well below its LSL. One that is starting up for Non-Spin has it too. A RUC-committed Resource has none, unless
        its QSE opted out, it cleared Day-Ahead, it was switched over for an EEA, or it is a train that RUC moved up.
      mark: ercot
      cases:
        - {when: not online or technology == 'nuclear' or is_rmr, then: false}
        - {when: status == 'ONRUC' and not (ruc_opt_out or ruc_keeps_headroom or given(qse_hsl)), then: false}
        - {when: "status == 'STARTUP' and default(as_mw.nonspin, 0) > 0", then: true}
        - {when: status in statuses_without_headroom, then: false}
        - {otherwise: "kind in ['clr', 'load'] or output >= headroom_least_share_of_lsl * lsl"}
    relay_load_mw:
      cite: 6.7.5(7)
      says: Of the Load Resources that are not CLRs, only those with a responsive responsibility have headroom.
      mark: ercot
      value: responsive_mw if has_headroom and kind == 'load' and not is_controllable_load else 0
    relay_load_headroom:
      cite: 6.7.5(7)
      says: >-
        Together, a QSE's Load Resources that are not CLRs have the MW by which they consume more than their low limits,
        from 0 up to a multiple of their responsibility. The model shares that among them by responsibility.
      mark: ercot
      value: >-
        min(max(sum_by(output - lsl if relay_load_mw > 0 else 0, qse), 0) / sum_by(relay_load_mw, qse),
        load_headroom_limit) * relay_load_mw if relay_load_mw > 0 else 0
    headroom_mw:
      cite: 6.7.5(7)
      says: >-
        A Generation Resource's headroom is its HSL less its output, and never below 0. A CLR's is its consumption less
        its low limit. The model applies the limits in each SCED run, where ERCOT applies them to an interval's means.
      mark: ercot
      cases:
        - {when: not has_headroom, then: 0}
        - {when: is_controllable_load, then: output - lsl}
        - {when: kind == 'load', then: relay_load_headroom}
        - {otherwise: "hsl - min(output, hsl)"}
    responsibility_mw:
      cite: 6.7.5(7)
      says: >-
        A Resource's responsibility is its Reg-Up, RRS, ECRS and Non-Spin, but not its Reg-Down. That of an Off-Line or
        RMR Resource does not count. Nor does a CLR's Non-Spin or, from NPRR1093, any Load Resource's.
      mark: ercot
      cases:
        - {when: not online or is_rmr, then: 0}
        - when: is_controllable_load or kind == 'load' and load_nonspin_is_left_out
          then: default(as_mw.regup, 0) + responsive_mw
        - {otherwise: "default(as_mw.regup, 0) + responsive_mw + default(as_mw.nonspin, 0)"}
  settlement:
    resource_headroom_held:
      cite: 6.7.5(7)
      says: A Resource's headroom less its responsibility is added up over the interval's SCED runs.
      mark: ercot
      accumulate: headroom_mw - responsibility_mw
    resource_net_headroom:
      cite: 6.7.5(7)
      says: A Resource's net headroom is the mean of that over the interval, discounted.
      mark: ercot
      value: reserve_discount_factor * resource_headroom_held / covered_time
    headroom:
      cite: 6.7.5(7)
      says: >-
        A portfolio gives its headroom, with the discount factor in it. A Resource of the disclosure has its net
        headroom here, with its responsibility already taken off.
      mark: ercot
      position: {column: headroom_mw, of_resource: resource_net_headroom}
      unit: MW
    responsibility:
      cite: 6.7.5(7)
      says: A portfolio gives its Ancillary Service responsibility, with the discount factor in it.
      mark: ercot
      position: {column: responsibility_mw}
      unit: MW
    headroom_price:
      cite: 6.7.5(7)
      says: Headroom earns the interval's adder.
      mark: ercot
      value: interval_adder
    headroom_amount:
      cite: 6.7.5(7)
      says: >-
        A position is paid that price on its headroom beyond its responsibility (RTRDASIAMT). It is charged where the
        headroom is less, as when its reserves were deployed.
      mark: ercot
      value: -headroom_price * (headroom - responsibility) * 15 minutes
    adder_on_headroom:
      cite: 6.7.5(7)
      says: A QSE's amount on headroom is the total over its positions. Below 0 it is paid to the QSE.
      mark: ercot
      total: headroom_amount
      by: qse
      report: true
      amount: headroom
    adder_on_headroom_by_type:
      cite: 6.7.5(7)
      says: The amounts on headroom are also added up by Resource Type, with Load as one group.
      mark: ercot
      total: headroom_amount
      by: resource_type
      report: true
      amount: headroom
    market_reserve_amount:
      cite: 6.7.6
      says: >-
        The uplift (LARDASIRNAMT) recovers the whole market's amount on headroom. That rests on the system's headroom
        if it is given, and otherwise on the disclosure.
      mark: ercot
      cases:
        - {when: headroom_price == 0, then: 0}
        - {when: given(system_headroom_mw), then: -headroom_price * system_headroom_mw * 15 minutes}
        - {when: has_disclosure, then: -headroom_price * sum(resource_net_headroom) * 15 minutes}
        - {otherwise: missing}
    adder_net:
      cite: 6.7.6
      says: A QSE's net amount is the sum of its three amounts. An uplift that is not known is left out.
      mark: ercot
      value: adder_on_energy + adder_on_headroom + default(adder_uplift, 0)
      report: true
      amount: net
    adder_net_by_type:
      cite: 6.7.6
      says: A Resource Type's net amount is the sum of its three amounts. An uplift that is not known is left out.
      mark: ercot
      value: adder_on_energy_by_type + adder_on_headroom_by_type + default(adder_uplift_by_type, 0)
      report: true
      amount: net

    uplift_is_from_disclosure:
      cite: 6.7.6
      says: The market's total is the disclosure's, unless the system's headroom is given.
      mark: ercot
      value: has_disclosure and not given(system_headroom_mw)
    before_hedges:
      cite: 6.6.3.1
      says: Amounts on the disclosure's energy are labelled, because it shows no hedges.
      mark: ercot
      note:
        when: is_disclosed == 1
        label: before hedges
        about: [energy]
        text: >-
          The disclosure shows no Day-Ahead sales or trades, and no QSE's load, so the amounts on energy count every MW
          as exposed. A hedged QSE's are far smaller.
    headroom_estimated:
      cite: 6.7.5(7)
      says: Amounts that rest on the disclosure's headroom are labelled, because some of ERCOT's inputs are not public.
      mark: ercot
      note:
        when: is_disclosed == 1 and headroom_amount != 0 or uplift_is_from_disclosure and uplift_amount != 0
        label: headroom estimated
        about: [headroom, uplift]
        text: >-
          Headroom is worked out from the disclosure. ERCOT's discount factor is `reserve_discount_factor`, which is 1
          unless you set it. Under-generation, CLRs' schedules, services that RUC assigned, and the limit on storage by
          its charge are not public, and are taken as 0.
    share_with_responsibilities:
      cite: 6.7.5(7)
      says: This is the share of an interval for which the disclosure gives any Resource's responsibility.
      mark: ercot
      mean: >-
        1 if any(given(as_mw.regup) or given(as_mw.rrs) or given(as_mw.rrs_ffr) or given(as_mw.ecrs)
        or given(as_mw.nonspin)) else 0
    responsibilities_lacking:
      cite: 6.7.5(7)
      says: Amounts on headroom are labelled if the disclosure gives no responsibilities.
      mark: ercot
      note:
        when: >-
          (is_disclosed == 1 and headroom_amount != 0 or uplift_is_from_disclosure and uplift_amount != 0)
          and share_with_responsibilities < 0.999
        label: no responsibilities
        about: [headroom, uplift]
        text: >-
          The disclosure gives no Ancillary Service responsibilities, so none are taken off, and the amounts on headroom
          and their uplift are too large.
examples: examples/amounts-before-rtc-b.yaml
