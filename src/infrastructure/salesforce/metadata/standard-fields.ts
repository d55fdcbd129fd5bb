const typed = (type: string | undefined, names: string): [string, string | undefined][] =>
  names.split(/\s+/).map((name) => [name, type]);

const address = (prefix: string): string =>
  ['Street', 'City', 'State', 'StateCode', 'PostalCode', 'Country', 'CountryCode']
    .map((part) => prefix + part)
    .join(' ');

/**
 * Common standard fields, which have no metadata file. This gives them their spelling when a header is in capitals, and
 * tells how a spreadsheet may have rewritten their cells.
 */
export const STANDARD_FIELDS: ReadonlyMap<string, string | undefined> = new Map([
  ...typed('Date', 'CloseDate Birthdate LastActivityDate PersonBirthdate EffectiveDate'),
  ...typed('DateTime', 'CreatedDate ClosedDate'),
  ...typed('Number', 'Amount AnnualRevenue NumberOfEmployees Probability ExpectedRevenue TotalOpportunityQuantity'),
  ...typed(
    'Checkbox',
    `IsClosed IsWon IsPrivate IsEscalated IsPartner IsCustomerPortal IsPersonAccount IsConverted IsActive DoNotCall
     HasOptedOutOfEmail HasOpportunityLineItem`,
  ),
  ...typed(
    'Lookup',
    `Id OwnerId AccountId ContactId ParentId RecordTypeId CreatedById CampaignId OpportunityId AssetId ReportsToId
     MasterRecordId PersonContactId Territory2Id`,
  ),
  ...typed(
    'Text',
    `Name FirstName LastName CaseNumber AccountNumber Type Industry Rating Ownership Site Sic SicDesc AccountSource
     Description Phone MobilePhone Fax Email Website Title Department LeadSource StageName NextStep ForecastCategory
     ForecastCategoryName Status Priority Origin Reason Subject Company CurrencyIsoCode
     ${['Billing', 'Shipping', 'Mailing', 'Other', ''].map(address).join(' ')}`,
  ),
]);
