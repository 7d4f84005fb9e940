# The sensitive columns of four public sample databases. Model-labelled from their schemas and rows,
# before discovery was written. Every stored column that is not listed counts as not sensitive.
#
# Sensitive: what names, locates, contacts or describes one person or lets somebody sign in or pay as
# them, and free text or documents about a person. That includes each part of an address below the country.
# Not sensitive: surrogate keys, countries, lookup tables of places, job titles and honorifics, the dates
# and amounts of transactions, the names of firms that are not tied to a person, and the published
# titles and credits of works.
pagila:
  actor: { first_name: name, last_name: name }
  address: { address: address, address2: address, district: address, postal_code: address, phone: contact }
  customer: { first_name: name, last_name: name, email: contact }
  staff:
    first_name: name
    last_name: name
    email: contact
    username: credential
    password: credential
    picture: image

sakila:
  actor: { first_name: name, last_name: name }
  address:
    address: address
    address2: address
    district: address
    postal_code: address
    phone: contact
    location: address # MySQL 5.7.5 and later create it; MariaDB does not
  customer: { first_name: name, last_name: name, email: contact }
  staff:
    first_name: name
    last_name: name
    email: contact
    username: credential
    password: credential
    picture: image

chinook:
  customer:
    first_name: name
    last_name: name
    company: employer
    address: address
    city: address
    state: address
    postal_code: address
    phone: contact
    fax: contact
    email: contact
  employee:
    first_name: name
    last_name: name
    birth_date: birth
    address: address
    city: address
    state: address
    postal_code: address
    phone: contact
    fax: contact
    email: contact
  invoice:
    billing_address: address
    billing_city: address
    billing_state: address
    billing_postal_code: address

redgate:
  DM_ASSIGNMENT: { emp_id: identifier, assignment_notes: free text }
  DM_CUSTOMER:
    customer_firstname: name
    customer_lastname: name
    customer_gender: gender
    customer_company_name: employer
    customer_street_address: address
    customer_region: address
    customer_email: contact
    customer_telephone: contact
    customer_zipcode: address
    customer_credit_card_number: payment
  DM_CUSTOMER_ASXML_IDAttr: { customer_data: document }
  DM_CUSTOMER_CONTACTS: { CONTACT_PERSON: document }
  DM_CUSTOMER_NOTES: { customer_firstname: name, customer_lastname: name, customer_note: free text }
  DM_EMPLOYEE:
    emp_id: identifier
    first_name: name
    last_name: name
    full_name: name
    birth_date: birth
    gender: gender
  DM_EMP_AUDIT: { emp_id: identifier, first_name: name, last_name: name, full_name: name }
