<?xml version="1.0" encoding="UTF-8"?>
<RestrictionRule xmlns="http://soap.sforce.com/2006/04/metadata">
    <active>true</active>
    <enforcementType>Restrict</enforcementType>
    <masterLabel>Own Warranties</masterLabel>
    <recordFilter>CreatedById = $User.Id</recordFilter>
    <targetEntity>Warranty__c</targetEntity>
    <userCriteria>$User.UserType = 'PowerPartner'</userCriteria>
    <version>1</version>
</RestrictionRule>
