# Made-up schemas in the style of common applications, as `column` or `column:type`, text by default. A closing !
# marks a sensitive one, by the definition in sensitive-columns.yaml. Model-written and model-labelled.
crm:
  accounts: >-
    id:uuid name industry annual_revenue:decimal website employees:integer ticker_symbol account_type rating
    assigned_user_id:uuid date_entered:timestamp deleted:boolean
  contacts: >-
    id:uuid account_id:uuid salutation first_name! last_name! middle_initial! title department phone_home! phone_mobile!
    phone_work! phone_other! phone_fax! email1! email2! email_opt_out:boolean do_not_call:boolean birthdate:date!
    assistant! assistant_phone! primary_address_street! primary_address_city! primary_address_state!
    primary_address_postalcode! primary_address_country lead_source description! linkedin_url! facebook!
    twitter_handle! instagram! preferred_name! picture!
  leads: >-
    id:uuid name! company! email_from! mobile! status status_description! refered_by! street! zip! city! utm_source
    score:integer ip:inet! user_agent!
  opportunities: id:uuid name amount:decimal currency_id:uuid sales_stage probability:float date_closed:date account_id:uuid
  calls: >-
    id:uuid contact_id:uuid direction caller_id! from_number! to_number! duration_minutes:integer recording_url!
    transcript! summary! outcome
  emails: >-
    id:uuid from_addr! from_name! to_addrs! cc_addrs! bcc_addrs! reply_to! subject! body_html! body_text!
    message_id status date_sent:timestamp
  notes: id:uuid contact_id:uuid content! created_by:uuid file_mime_type
  cases: id:uuid contact_id:uuid case_number:integer priority subject! description! resolution! state
  users: >-
    id:uuid user_name! user_hash! first_name! last_name! is_admin:boolean totp_secret! otp_backup_codes!
    remember_token! confirmation_token! reset_password_token! last_sign_in_ip! time_zone locale signature! status
  oauth_tokens: id:uuid user_id:uuid access_token! refresh_token! client_secret! expires_at:timestamp scope
  campaigns: id:uuid name budget:decimal objective content status start_date:date
  email_templates: id:uuid name subject body published:boolean
hospital:
  patient_data: >-
    pid:integer mrn! fname! mname! lname! dob:date! sex! ss! drivers_license! street! postal_code! city! state!
    country_code phone_home! phone_biz! phone_cell! phone_contact! email! occupation mothersname! guardiansname!
    race! ethnicity! religion! language deceased_date:date! deceased_reason! monthly_income! nok_name! nok_phone!
    medicare_no! medicaid_id! blood_type! hipaa_mail
  insurance_data: >-
    id:integer pid:integer plan_name policy_number! group_number! subscriber_lname! subscriber_fname! subscriber_ss!
    subscriber_dob:date! subscriber_employer! subscriber_relationship copay:decimal
  encounters: >-
    id:integer patient_id:integer provider_id:integer admitted_at:timestamp ward_id:integer chief_complaint!
    reason_for_visit! history_of_present_illness! assessment! treatment_plan! discharge_summary! status
  diagnoses: id:integer patient_id:integer icd10_code! diagnosis_text! onset_date:date
  allergies: id:integer patient_id:integer allergen! reaction! severity
  prescriptions: id:integer patient_id:integer drug_name! dosage! refills:integer prescriber_name! instructions!
  lab_results: id:integer patient_id:integer loinc_code result_value! units reference_range comments!
  history_data: id:integer patient_id:integer family_history! medical_history! smoking_status! hiv_status!
  physicians: id:integer name! npi! dea_number! license_no! specialty pager! email!
  wards: id:integer name floor:integer beds:integer
  drugs: id:integer name ndc_number form strength manufacturer
  icd_codes: code description chapter
shop_de:
  kunden: >-
    kunden_id:integer kundennummer anrede titel vorname! nachname! geb_datum:date! email_adresse! telefon_privat!
    mobilnummer! telefax! ust_id! passwort_hash! kundengruppe newsletter:boolean notiz! angelegt_am:timestamp
    staatsangehoerigkeit! familienstand!
  lieferadressen: id:integer kunden_id:integer empfaenger! firma! strasse! hausnr! adresszusatz! plz! ort! land
  bestellungen: >-
    id:integer kunden_id:integer bestelldatum:date status gesamtbetrag:decimal rechnungsname! rechnungsadresse!
    rechnungs_plz! rechnungsort! lieferstrasse! lieferort! kommentar! zahlungsart ip_adresse!
  bankverbindungen: id:integer kunden_id:integer kontoinhaber! iban! bic kreditkartennummer! mandatsreferenz!
  artikel: id:integer artikelnummer name bezeichnung beschreibung preis:decimal ean hersteller gewicht:decimal
  kategorien: id:integer name beschreibung
  bewertungen: id:integer artikel_id:integer kunden_id:integer sterne:integer anzeigename! nachricht!
  mitarbeiter: >-
    id:integer name! personalnummer! benutzername! sv_nummer! steuer_id! bruttogehalt:decimal! konfession!
    krankenkasse! ausweisnummer! abteilung foto:binary!
  lieferanten: id:integer firmenname ansprechpartner! webseite
shop_es:
  clientes: >-
    id:integer nombres! apellido_paterno! apellido_materno! fecha_nac:date! genero! rut! num_documento! tipo_documento
    correo! tlf! telefono_fijo! clave! estado_civil! nacionalidad! observaciones! fecha_alta:date activo:boolean
  direcciones: id:integer id_cliente:integer destinatario! calle! piso! colonia! municipio! localidad! cp! provincia! pais
  pedidos: id:integer id_cliente:integer fecha:date estado total:decimal direccion_envio! ciudad_envio! notas!
  tarjetas: id:integer id_cliente:integer titular! numero_tarjeta! marca cuenta_bancaria!
  productos: id:integer nombre descripcion precio:decimal clave_producto existencias:integer
  categorias: id:integer nombre descripcion
  empleados: id:integer nombre! apellidos! nss! rfc! sueldo_base:decimal! puesto nombre_usuario! contrasenia!
  proveedores: id:integer razon_social nombre_contacto! sitio_web
school:
  pupils: >-
    id:integer upn! legal_forename! legal_surname! known_as! dob:date! gender! year_group:integer home_language!
    sen_details! medical_conditions! dietary_requirements! photo:binary! enrolled_on:date
  parents: id:integer name! relationship daytime_tel! email! addr1! addr2! town! postcode! ni_number!
  teachers: id:integer initials! surname! dbs_number! annual_salary:decimal! bank_sort_code! bank_acc_no! subject_id:integer
  incidents: id:integer pupil_id:integer occurred_at:timestamp category details! action_taken! witness_name!
  reports: id:integer pupil_id:integer term teacher_comment! published:boolean
  subjects: id:integer name code description
  rooms: id:integer name capacity:integer location
  portal_logins: id:integer username! pwd_hash! memorable_word! last_ip! failed_attempts:integer
bank:
  party: >-
    party_id:integer party_type given_nm! family_nm! birth_dt:date! tin! id_doc_no! id_doc_type mothers_maiden_name!
    annual_income:decimal! net_worth:decimal! employer_name! risk_rating created_ts:timestamp
  party_contact: party_id:integer email_addr! mobile_no! addr_ln1! addr_ln2! city_nm! zip_cd! country_cd
  account: account_id:integer party_id:integer acct_no! iban! product_cd balance:decimal status_cd
  card: card_id:integer account_id:integer pan! embossed_name! cvv! pin_block! status_cd
  txn: >-
    txn_id:integer account_id:integer amount:decimal counterparty_name! counterparty_iban! remittance_info! mcc
    channel device_fingerprint!
  product: product_cd name interest_rate:decimal description
  kyc_review: id:integer party_id:integer reviewer_notes! outcome passport_no!
